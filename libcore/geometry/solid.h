#pragma once

#include <array>
#include <memory>
#include <vector>

#include "geometry/shape.h"

namespace knmesh {

/// The box that a flow fills. In 2D it is flat, at z = 0.
struct Domain {
  Bounds box;
  std::array<bool, 3> periodic{};
};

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

  /// The solid ranges of x on the line through y and z, apart and in order.
  [[nodiscard]] std::vector<Interval> row(double y, double z) const;
  [[nodiscard]] bool contains(const Vec& point) const;

  /// The least t from 0 to 1 at which `from + t * step` meets the solid, or else infinity.
  /// `from` is in the fluid.
  [[nodiscard]] double first_hit(const Vec& from, const Vec& step) const;

  /// The same for several short steps from one point, and faster.
  void first_hits(const Vec& from, std::span<const Vec> steps, std::span<double> hits) const;

  /// Whether a segment between two points of the fluid goes through the solid. One that only
  /// touches an edge does not.
  [[nodiscard]] bool separates(const Vec& from, const Vec& step) const;

  /// The distance to the surface, clamped to `range`.
  [[nodiscard]] double distance(const Vec& point, Interval range) const;

  /// The area of the shadow that the shape's part within the domain casts along a unit vector. In
  /// 2D it is a length.
  [[nodiscard]] double frontal_area(const Vec& direction) const;

 private:
  [[nodiscard]] bool flat() const { return domain_.box.high[2] == 0; }

  std::shared_ptr<const Shape> shape_;
  Domain domain_;
  bool fluid_inside_;
  double tolerance_;
  Bounds bounds_;
  /// The moves that give the shape's periodic copies, the first of them zero.
  std::vector<Vec> copies_{Vec{}};
};

}  // namespace knmesh
