#pragma once

#include <memory>
#include <numbers>
#include <vector>

#include "geometry/box_tree.h"
#include "geometry/shape.h"

namespace knmesh {

/// The part of a surface through which a flow enters or leaves. In 2D it is the cut of its
/// triangles with the plane z = 0, and its area is a length.
class CrossSection {
 public:
  /// A point of a quadrature rule, with its share of the area along the normal there.
  struct Sample {
    Vec point;
    Vec area;
  };

  /// The triangles must all face the same side, which is that of `normal`.
  CrossSection(const std::vector<Triangle>& triangles, int dimension);

  [[nodiscard]] const Shape& shape() const { return *shape_; }
  [[nodiscard]] const Bounds& bounds() const { return bounds_; }
  [[nodiscard]] const Vec& centre() const { return centre_; }
  /// Whether it is near enough to a plane for one normal to serve.
  [[nodiscard]] bool is_flat() const { return is_flat_; }
  /// The mean unit normal.
  [[nodiscard]] const Vec& normal() const { return normal_; }
  /// The direction in which a flow rate enters through a flat section. By default it is the normal.
  [[nodiscard]] const Vec& axis() const { return axis_; }
  void set_axis(const Vec& axis) { axis_ = axis; }
  /// A flat section's area is projected along its normal. It is 0 if a 2D case's plane misses it.
  [[nodiscard]] double area() const { return area_; }

  /// The area as seen along the axis.
  [[nodiscard]] double flow_area() const {
    return axis_ == normal_ ? area_ : area_ * dot(axis_, normal_);
  }

  /// The unit normal at the nearest point.
  [[nodiscard]] Vec normal_near(const Vec& point) const;
  /// The distance from the section's nearest point to its edge, where the wall begins.
  [[nodiscard]] double distance_to_rim(const Vec& point) const;

  /// The samples integrate a quadratic exactly, and any smooth function closely.
  [[nodiscard]] const std::vector<Sample>& samples() const { return samples_; }

 private:
  struct Edge {
    Vec from;
    Vec to;

    [[nodiscard]] Bounds bounds() const { return bounds_of(std::array{from, to}); }
  };

  /// Each sets the samples and the bounds, and returns the edges of all pieces. In 2D, those are
  /// the ends of segments.
  std::vector<Edge> sample_surface(const std::vector<Triangle>& triangles);
  std::vector<Edge> sample_cut(const std::vector<Triangle>& triangles);

  std::shared_ptr<const Shape> shape_;
  Bounds bounds_;
  std::vector<Sample> samples_;
  BoxTree<Edge> rim_;
  Vec centre_{};
  Vec normal_{};
  Vec axis_{};
  double area_ = 0;
  bool is_flat_ = false;
};

/// The diameter of a circle of this area. In 2D the area is itself a length.
inline double equivalent_diameter(double area, int dimension) {
  return dimension == 2 ? area : std::sqrt(4 * area / std::numbers::pi);
}

}  // namespace knmesh
