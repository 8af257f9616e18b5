#pragma once

#include <array>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "geometry/solid.h"
#include "geometry/surface.h"

namespace knmesh {

enum class ShapeKind { kCylinder, kSphere, kBox, kStl };
inline constexpr std::array<std::string_view, 4> kShapeNames{"cylinder", "sphere", "box", "stl"};

enum class WallMethod { kInterpolated, kStaircase };
inline constexpr std::array<std::string_view, 2> kWallMethodNames{"interpolated", "staircase"};

/// The keys that decide where a body is solid.
struct BodyForm {
  ShapeKind shape = ShapeKind::kSphere;
  std::string file;
  /// A primitive's extent along its own axes, before `scale`. It is 0 where the body has no end.
  Vec size{};
  std::optional<Vec> center;
  double scale = 1;
  /// Degrees about x, y and z.
  Vec rotate{};
  Vec translate{};
  bool fluid_inside = false;

  bool operator==(const BodyForm&) const = default;
};

/// A solid at rest in the flow.
struct Body {
  std::string name;
  BodyForm form;
  /// The file's triangles, for an STL body.
  std::shared_ptr<const Surface> surface;
  Solid solid;
  WallMethod wall = WallMethod::kInterpolated;
  std::optional<int> wall_buffer;
  std::optional<double> reference_area;
};

/// Gives the triangles of the body with this position in the case, counted from 0.
using SurfaceLoader =
    std::function<std::shared_ptr<const Surface>(int body, const std::string& file)>;

/// Puts a body into a domain. In 2D, a surface is cut through the
/// middle of its extent along z.
Solid make_solid(const BodyForm& form, const std::shared_ptr<const Surface>& surface,
                 const Domain& domain);

/// The distance to the nearest of the bodies' surfaces, clamped to `range`.
double distance_to_bodies(const std::vector<Body>& bodies, const Vec& point, Interval range);

/// The position of the body whose surface is nearest to a point.
int nearest_body(const std::vector<Body>& bodies, const Vec& point);

/// The least extent of the body along its own axes.
double least_extent(const Body& body, int dimension);

}  // namespace knmesh
