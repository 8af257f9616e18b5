#include "io/case/keys.h"

#include "geometry/bores.h"

namespace knmesh {
namespace {

/// Whether the flow passes through a face of the domain.
bool is_crossed(const Case& setup, int face) {
  const FaceType type = setup.faces[face].type;
  const bool is_pushed =
      !setup.force[face / 2].is_zero() || setup.bulk_velocity.value_or(Vec{})[face / 2] != 0;
  return type == FaceType::kInlet || type == FaceType::kOutlet ||
         (type == FaceType::kPeriodic && is_pushed);
}

/// Relates the bores of a body to the ports and the faces of its case.
class BoreHints {
 public:
  BoreHints(const Section& root, const Case& setup, const Body& body)
      : setup_(setup),
        body_(body),
        ports_(root.sections("port")),
        vertices_(placed_vertices(body.form, *body.surface, setup.domain())) {}

  /// Whether `domain.fluid_at` lies in the bore, or a port's `near` in one of its mouths.
  [[nodiscard]] bool points_at(const Bore& bore) const {
    for (const Section& port : ports_) {
      if (!port.has("near")) continue;
      const Vec point = port.vector("near", setup_.dimension).value_or(Vec{}) - setup_.origin;
      double squared = kInfinity;
      for (const Mouth& mouth : bore.mouths) {
        for (const Corners& corners : mouth.lid)
          squared = std::min(squared, squared_distance(triangle_of(corners, vertices_), point));
      }
      if (!body_.solid.is_near(point, std::sqrt(squared) + setup_.domain().tolerance()))
        return true;
    }
    if (!setup_.fluid_at || bore.facets.empty()) return false;
    const auto surface = std::make_shared<Surface>(bore_surface(*body_.surface, {bore}));
    return !make_body(body_.form, surface, setup_.domain(), {}).solid.contains(*setup_.fluid_at);
  }

  /// Whether the flow would enter through the ring around a mouth, as a named patch or on a face.
  [[nodiscard]] bool is_in_open_ring(const Mouth& mouth) const {
    Bounds box;
    for (const Corners& corners : mouth.lid) box.add(bounds_of(triangle_of(corners, vertices_)));
    const double slack = 0.01 * norm(box.extent());
    for (int face = 0; face < 6; ++face) {
      const int axis = face / 2;
      if (is_crossed(setup_, face) &&
          (face % 2 == 0 ? box.high[axis] < slack : box.low[axis] > setup_.size[axis] - slack))
        return true;
    }
    return mouth.patch >= 0 && std::ranges::any_of(ports_, [&](const Section& port) {
             return port.text("patch") == body_.surface->patches[mouth.patch];
           });
  }

 private:
  const Case& setup_;
  const Body& body_;
  std::vector<Section> ports_;
  std::vector<Vec> vertices_;
};

}  // namespace

std::shared_ptr<const Surface> read_bore(const Section& root, const Section& section,
                                         const Case& setup, const Body& body) {
  if (!body.form.fluid_inside || !body.surface || !body.surface->is_new ||
      (setup.fluid_at && !body.solid.contains(*setup.fluid_at)))
    return nullptr;
  const BoreHints hints(root, setup, body);
  std::vector<Bore> chosen;
  bool is_in_doubt = false;
  for (const Bore& bore : find_bores(*body.surface)) {
    if (hints.points_at(bore)) chosen.push_back(bore);
    is_in_doubt = is_in_doubt || std::ranges::count_if(bore.mouths, [&](const Mouth& mouth) {
                                   return hints.is_in_open_ring(mouth);
                                 }) > 1;
  }
  if (std::ranges::any_of(chosen, [](const Bore& bore) { return bore.facets.empty(); })) {
    section.reject(
        "is a pipe that is drawn with its wall, and its bore cannot be told from its outside, "
        "because not every end of the pipe is flat; export the surface of the bore alone");
  }
  if (!chosen.empty()) return std::make_shared<Surface>(bore_surface(*body.surface, chosen));
  if (is_in_doubt && !setup.fluid_at && setup.dimension == 3) {
    section.reject(
        "ends in rings, so it is either a pipe that is drawn with its wall or the fluid in an "
        "annulus; give a point in the fluid as domain.fluid_at");
  }
  return nullptr;
}

}  // namespace knmesh
