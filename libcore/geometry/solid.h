#pragma once

#include <array>
#include <memory>
#include <vector>

#include "geometry/domain.h"
#include "geometry/shape.h"

namespace knmesh {

/// The part of a domain that a shape closes to the fluid. The shape repeats across periodic faces,
/// unless it reaches beyond both of them.
///
/// Points on the surface are solid, to within the rounding of single precision. So a body that is
/// symmetric on a grid has symmetric cells, and no fluid cell has its centre on a wall.
class Solid {
 public:
  /// With `fluid_inside`, all that lies outside the shape is solid.
  Solid(std::shared_ptr<const Shape> shape, const Domain& domain, bool fluid_inside = false);

  [[nodiscard]] const Shape& shape() const { return *shape_; }
  [[nodiscard]] const Domain& domain() const { return domain_; }
  [[nodiscard]] bool fluid_inside() const { return fluid_inside_; }
  /// A box around the surface of each periodic copy.
  [[nodiscard]] std::vector<Bounds> boxes() const;

  /// The solid ranges of x on the line through y and z, apart and in order.
  [[nodiscard]] std::vector<Interval> row(double y, double z) const;
  [[nodiscard]] bool contains(const Vec& point) const;

  /// The least t from 0 to 1 at which `from + t * step` meets the solid, or else infinity.
  /// `from` is in the fluid.
  [[nodiscard]] double first_hit(const Vec& from, const Vec& step, Parts parts = Parts::kAll) const;

  /// As `Shape::add_hits`. With the fluid inside, a hit may be on a part of the surface that lies
  /// within the fluid, which `first_hit` passes over.
  void add_hits(const SegmentFan& fan, std::vector<SegmentFan::Hit>& hits) const;

  /// Whether a segment between two points of the fluid goes through the solid. One that only
  /// touches an edge does not.
  [[nodiscard]] bool separates(const Vec& from, const Vec& step) const;

  /// The distance to the surface, clamped to `range`.
  [[nodiscard]] double distance(const Vec& point, Interval range) const;

  /// As `Shape::nearest`, among the periodic copies.
  [[nodiscard]] SurfacePoint nearest(const Vec& point) const;

  /// The moves that give the shape's periodic copies, the first of them zero.
  [[nodiscard]] const std::vector<Vec>& copies() const { return copies_; }

  /// Whether the surface comes within `reach` of a point.
  [[nodiscard]] bool is_near(const Vec& point, double reach) const;

 private:
  [[nodiscard]] bool flat() const { return domain_.dimension() == 2; }

  std::shared_ptr<const Shape> shape_;
  Domain domain_;
  bool fluid_inside_;
  double tolerance_;
  Bounds bounds_;
  std::vector<Vec> copies_{Vec{}};
};

}  // namespace knmesh
