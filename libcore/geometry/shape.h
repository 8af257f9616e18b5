#pragma once

#include <functional>
#include <memory>
#include <span>
#include <vector>

#include "geometry/triangle.h"

namespace knmesh {

/// Some of the parts of a surface. A cap bounds the solid where its file has a hole,
/// but stops no flow by itself. A sheet stops the flow, but bounds no solid.
enum class Parts { kAll, kNoCaps, kSheets };

/// A point on a surface, with the unit normal there, which may point to either side.
struct SurfacePoint {
  Vec point{};
  Vec normal{};
  /// A position in `Surface::patches`, and 0 on a primitive.
  int patch = 0;
};

/// One smooth part of a primitive's surface, as triangles that face outwards.
struct PrimitiveFace {
  std::vector<Triangle> triangles;
  bool is_flat;
};

/// A surface and what it encloses. Threads may share one.
class Shape {
 public:
  Shape() = default;
  Shape(const Shape&) = delete;
  Shape& operator=(const Shape&) = delete;
  virtual ~Shape() = default;

  /// The smallest box around the shape.
  [[nodiscard]] virtual Bounds bounds() const = 0;

  /// Appends the ranges of x in which the line through y and z is inside. Returns false, and
  /// appends nothing, if the line slips through a crack in the surface.
  virtual bool row(double y, double z, std::vector<Interval>& inside) const = 0;

  /// The least t from 0 to 1 at which `from + t * step` is on the surface, or else infinity.
  [[nodiscard]] virtual double first_hit(const Vec& from, const Vec& step, Parts parts) const = 0;

  /// Appends where the segments meet the surface: for each at least the first and the last place.
  virtual void add_hits(const SegmentFan& fan, std::vector<SegmentFan::Hit>& hits) const;

  /// Calls `visit` on the triangles of some parts. Returns false for a convex shape that is not
  /// made of them.
  virtual bool for_each_triangle(Parts /*parts*/,
                                 const std::function<void(const Triangle&)>& /*visit*/) const {
    return false;
  }

  /// The faces of a shape that is not made of triangles, with `segments` around each circle.
  [[nodiscard]] virtual std::vector<PrimitiveFace> tessellated(int /*segments*/) const {
    return {};
  }

  /// The nearest point of the surface. It is never on a cap.
  [[nodiscard]] virtual SurfacePoint nearest(const Vec& point) const = 0;

  /// The distance to the surface, clamped to `range`. A narrow range makes it faster.
  [[nodiscard]] virtual double distance(const Vec& point, const Interval& range) const = 0;

  /// Whether the surface comes within `reach` of a point.
  [[nodiscard]] bool is_near(const Vec& point, double reach) const {
    const double beyond = reach * (1 + 1e-12);
    return distance(point, {reach, beyond}) < beyond;
  }
};

/// A rotation about the origin and then a move.
class Pose {
 public:
  /// Turns by `degrees` about the fixed x, y and z axes, in that order, by the right-hand rule.
  Pose(const Vec& degrees, const Vec& position);

  [[nodiscard]] Vec to_world(const Vec& point) const {
    return position_ + point[0] * axes_[0] + point[1] * axes_[1] + point[2] * axes_[2];
  }
  [[nodiscard]] Vec direction_to_world(const Vec& direction) const {
    return direction[0] * axes_[0] + direction[1] * axes_[1] + direction[2] * axes_[2];
  }
  [[nodiscard]] Vec direction_to_local(const Vec& direction) const {
    return {dot(direction, axes_[0]), dot(direction, axes_[1]), dot(direction, axes_[2])};
  }
  [[nodiscard]] Vec to_local(const Vec& point) const {
    return direction_to_local(point - position_);
  }

 private:
  std::array<Vec, 3> axes_{{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
  Vec position_;
};

}  // namespace knmesh
