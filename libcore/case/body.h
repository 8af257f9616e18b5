#pragma once

#include <array>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "case/wall_motion.h"
#include "geometry/enclosure.h"
#include "geometry/faces.h"
#include "geometry/solids.h"
#include "physics/model.h"

namespace knmesh {

enum class ShapeKind { kCylinder, kSphere, kBox, kStl };
inline constexpr std::array<std::string_view, 4> kShapeNames{"cylinder", "sphere", "box", "stl"};

enum class WallMethod { kInterpolated, kStaircase };
inline constexpr std::array<std::string_view, 2> kWallMethodNames{"interpolated", "staircase"};

/// The keys that decide where a body is solid.
struct BodyForm {
  ShapeKind shape = ShapeKind::kSphere;
  /// The files that together make up the surface.
  std::vector<std::string> files = {};
  /// A primitive's extent along its own axes, before `scale`. It is 0 along an unbounded axis.
  Vec size{};
  std::optional<Vec> center = {};
  double scale = 1;
  /// Degrees about x, y and z.
  Vec rotate{};
  Vec translate{};
  bool fluid_inside = false;
  std::optional<bool> thin_walled = {};

  bool operator==(const BodyForm&) const = default;
};

/// A solid body at a fixed position in the flow.
struct Body {
  std::string name;
  BodyForm form;
  /// The triangles read from the files, or null for a primitive.
  std::shared_ptr<const Surface> surface;
  Solid solid;
  SideFindings findings;
  WallMethod wall = WallMethod::kInterpolated;
  std::optional<int> wall_buffer = {};
  std::optional<WallFunction> wall_function = {};
  std::optional<double> reference_area = {};
  /// The centre of rotation, which is also the reference point for torques.
  Vec centre{};
  WallMotion motion = {};
  /// The form before the case's angle and yaw have turned it.
  BodyForm unturned_form = form;
  /// The planes of symmetry that cut the body. The whole body includes its mirror images in them.
  FaceSet mirrors = {};

  /// The number of named parts of the surface. A primitive counts as one.
  [[nodiscard]] int patch_count() const {
    return surface ? std::max(static_cast<int>(surface->patches.size()), 1) : 1;
  }
};

/// The bodies of a case, which also answer the geometric queries of `Solids`.
class Bodies : public Solids {
 public:
  Bodies() = default;
  explicit Bodies(std::vector<Body> bodies);

  [[nodiscard]] auto begin() const { return bodies_.begin(); }
  [[nodiscard]] auto end() const { return bodies_.end(); }
  const Body& operator[](std::size_t number) const { return bodies_[number]; }

 private:
  std::vector<Body> bodies_;
};

/// Returns the surface of the body with this zero-based index. It may be called twice for a body.
using SurfaceLoader =
    std::function<std::shared_ptr<const Surface>(int body, const std::vector<std::string>& files)>;

/// Places a body in a domain. In 2D, a surface is cut at the middle of its extent along z. The
/// form's `fluid_inside` and `thin_walled` override those in `hints`.
Body make_body(const BodyForm& form, const std::shared_ptr<const Surface>& surface,
               const Domain& domain, SideHints hints);

/// What `make_body` would give for a body's form and surface in another domain, if that needs no
/// new look at the surface. It does not if the domain is the same, or has only moved around the
/// body.
std::optional<Body> moved_body(const Body& body, const Domain& domain);

/// The vertices of a body's surface where `make_body` puts them.
std::vector<Vec> placed_vertices(const BodyForm& form, const Surface& surface,
                                 const Domain& domain);

/// Calls `visit` on each triangle of some `parts` of a body's wall. A curved primitive is
/// tessellated with edges of about `size`.
void for_each_wall_triangle(const Body& body, Parts parts, double size,
                            const std::function<void(const Triangle&)>& visit);

/// The form of a body that is turned about a point in the user's coordinates. `turn` is a rotation
/// vector in degrees.
BodyForm turned_form(BodyForm form, const Vec& turn, const Vec& point);
Vec turned_point(const Vec& point, const Vec& turn, const Vec& centre);

/// The bounding box in the user's coordinates, with zero extent along an unbounded axis.
Bounds bounds_of(const BodyForm& form, const Surface* surface);

/// A one-line summary of the repairs to a body's surface. It is empty if none were needed.
std::string describe_repairs(const Repairs& repairs, const SideFindings& findings);

/// The least extent of the body along its own axes.
double least_extent(const Body& body, int dimension);

}  // namespace knmesh
