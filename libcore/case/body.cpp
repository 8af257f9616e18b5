#include "case/body.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <numbers>
#include "geometry/cut_plane.h"
#include "geometry/primitives.h"
#include "geometry/surface_shape.h"

namespace knmesh {
namespace {

std::vector<Vec> vertices_at(const BodyForm& form, const Surface& surface, const Vec& position) {
  const Vec pivot = form.center ? bounds_of(surface.vertices).middle() : Vec{};
  const Pose pose(form.rotate, position);
  std::vector<Vec> vertices = surface.vertices;
  for (Vec& vertex : vertices) vertex = pose.to_world(form.scale * (vertex - pivot));
  return vertices;
}

/// `unbounded` is the length to give to a shape that is infinite along its axis.
std::shared_ptr<const Shape> place_primitive(const BodyForm& form, const Vec& position,
                                             double unbounded) {
  Vec size = form.scale * form.size;
  if (size[2] == 0) size[2] = unbounded;
  const Pose pose(form.rotate, position);
  if (form.shape == ShapeKind::kBox) return make_box(size, pose);
  if (form.shape == ShapeKind::kSphere) return make_sphere(size[0] / 2, pose);
  return make_cylinder(size[0] / 2, size[2], pose);
}

std::vector<Solid> solids_of(const std::vector<Body>& bodies) {
  std::vector<Solid> solids;
  solids.reserve(bodies.size());
  for (const Body& body : bodies) solids.push_back(body.solid);
  return solids;
}

}  // namespace

Bodies::Bodies(std::vector<Body> bodies) : Solids(solids_of(bodies)), bodies_(std::move(bodies)) {}

std::vector<Vec> placed_vertices(const BodyForm& form, const Surface& surface,
                                 const Domain& domain) {
  std::vector<Vec> vertices =
      vertices_at(form, surface, form.center.value_or(Vec{}) + form.translate - domain.origin);
  if (domain.dimension() == 2) {
    const Bounds bounds = bounds_of(vertices);
    const auto [x, y, depth] = bounds.extent();
    // The lids of a thin extrusion would be nearer to the fluid than its walls are.
    const double stretch = depth > 0 ? std::max(0.25 * std::hypot(x, y) / depth, 1.0) : 1;
    for (Vec& vertex : vertices) vertex[2] = stretch * (vertex[2] - bounds.middle()[2]);
  }
  return vertices;
}

void for_each_wall_triangle(const Body& body, Parts parts, double size,
                            const std::function<void(const Triangle&)>& visit) {
  const Shape& shape = body.solid.shape();
  if (shape.for_each_triangle(parts, visit)) return;
  const double around = std::numbers::pi * body.form.scale * body.form.size[0] / size;
  for (const PrimitiveFace& face :
       shape.tessellated(4 * static_cast<int>(std::clamp(around / 4, 12.0, 512.0))))
    std::ranges::for_each(face.triangles, visit);
}

Body make_body(const BodyForm& form, const std::shared_ptr<const Surface>& surface,
               const Domain& domain, SideHints hints) {
  const Vec position = form.center.value_or(Vec{}) + form.translate - domain.origin;
  if (!surface) {
    const double unbounded =
        4 * (norm(domain.box.extent()) + norm(position) + norm(form.scale * form.size));
    return {"",
            form,
            surface,
            {place_primitive(form, position, unbounded), domain, form.fluid_inside},
            {}};
  }
  const std::vector<Vec> vertices = placed_vertices(form, *surface, domain);
  hints.fluid_inside = form.fluid_inside;
  hints.thin_walled = form.thin_walled;
  Enclosure enclosure = enclose(*surface, vertices, domain, hints);
  if (surface->repairs.rounding > 0) {
    enclosure.findings.ambiguities.push_back(
        fmt::format("is so far from the origin of its file that single precision has rounded its "
                    "vertices to about {:.2g}; save it as ASCII STL or OBJ, with enough digits",
                    surface->repairs.rounding));
  }
  if (domain.dimension() == 2 && !enclosure.fluid_inside) {
    if (std::string warning = ambiguity_of_cut(*surface, vertices_at(form, *surface, position));
        !warning.empty())
      enclosure.findings.ambiguities.push_back(std::move(warning));
  }
  return {"", form, surface, {enclosure.shape, domain, enclosure.fluid_inside}, enclosure.findings};
}

std::optional<Body> moved_body(const Body& body, const Domain& domain) {
  const Domain& old = body.solid.domain();
  if (!body.surface || old.box.high != domain.box.high || old.periodic != domain.periodic)
    return {};
  if (old.origin == domain.origin)
    return Body{"", body.form, body.surface, body.solid, body.findings};
  const Vec step = old.origin - domain.origin;
  const Bounds inside = domain.box.grown(-norm(step) - 1e-3 * norm(domain.box.extent()));
  if (!inside.holds(body.solid.shape().bounds())) return {};
  return Body{"",
              body.form,
              body.surface,
              {moved_shape(body.solid.shape(), step), domain, body.solid.fluid_inside()},
              body.findings};
}

Vec turned_point(const Vec& point, const Vec& turn, const Vec& centre) {
  // This is Rodrigues' formula.
  const double angle = norm(turn) * std::numbers::pi / 180;
  const Vec axis = normalised(turn);
  const Vec arm = point - centre;
  return point + std::sin(angle) * cross(axis, arm) +
         (1 - std::cos(angle)) * cross(axis, cross(axis, arm));
}

BodyForm turned_form(BodyForm form, const Vec& turn, const Vec& point) {
  if (turn == Vec{}) return form;
  const Vec position = form.center.value_or(Vec{}) + form.translate;
  form.translate = form.translate + turned_point(position, turn, point) - position;
  const Pose pose(form.rotate, {});
  const auto axis = [&](int number) {
    return turned_point(pose.direction_to_world(as_vec(along(number, 1))), turn, {});
  };
  const Vec x = axis(0);
  const Vec y = axis(1);
  // With x along z, the first and the last rotation are about the same line, so one will do.
  const double level = std::hypot(x[0], x[1]);
  const Vec radians = level < 1e-9 ? Vec{0, std::atan2(-x[2], 0), std::atan2(-y[0], y[1])}
                                   : Vec{std::atan2(y[2], axis(2)[2]), std::atan2(-x[2], level),
                                         std::atan2(x[1], x[0])};
  form.rotate = 180 / std::numbers::pi * radians;
  return form;
}

Bounds bounds_of(const BodyForm& form, const Surface* surface) {
  const Vec position = form.center.value_or(Vec{}) + form.translate;
  return surface != nullptr ? bounds_of(vertices_at(form, *surface, position))
                            : place_primitive(form, position, 0)->bounds();
}

std::string describe_repairs(const Repairs& repairs, const SideFindings& findings) {
  std::vector<std::string> parts;
  const auto add = [&](std::string_view verb, int count, std::string_view thing) {
    if (count > 0)
      parts.push_back(fmt::format("{} {} {}{}", verb, count, thing, count == 1 ? "" : "s"));
  };
  add("dropped", repairs.degenerate, "degenerate triangle");
  add("dropped", repairs.repeated, "duplicate triangle");
  add("dropped", repairs.specks, "stray speck");
  add("turned", repairs.flipped, "flipped triangle");
  add("stitched", repairs.stitched, "open edge");
  add("closed", findings.holes, "hole");
  add("kept", findings.sheets, "thin sheet");
  if (!findings.solid_side.empty())
    parts.push_back(
        fmt::format("filled the {} side of a sheet that spans the domain", findings.solid_side));
  return fmt::format("{}", fmt::join(parts, ", "));
}

double least_extent(const Body& body, int dimension) {
  // A surface's own third axis need not be the one that a 2D case cuts across.
  const Vec extent = !body.surface    ? body.form.scale * body.form.size
                     : dimension == 3 ? body.form.scale * bounds_of(body.surface->vertices).extent()
                                      : body.solid.shape().bounds().extent();
  double least = kInfinity;
  for (int axis = 0; axis < dimension; ++axis) {
    if (extent[axis] > 0) least = std::min(least, extent[axis]);
  }
  return least;
}

}  // namespace knmesh
