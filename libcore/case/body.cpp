#include "case/body.h"

namespace knmesh {
namespace {

std::shared_ptr<const Shape> place_surface(const BodyForm& form,
                                           const std::shared_ptr<const Surface>& surface,
                                           Vec position, bool flat) {
  const Vec pivot = form.center ? bounds_of(surface->vertices).middle() : Vec{};
  const auto shape = [&] {
    return make_shape(surface, pivot, form.scale, {form.rotate, position});
  };
  if (flat) position[2] = -shape()->bounds().middle()[2];
  return shape();
}

std::shared_ptr<const Shape> place_primitive(const BodyForm& form, const Vec& position,
                                             const Domain& domain) {
  Vec size = form.scale * form.size;
  if (size[2] == 0) size[2] = 4 * (norm(domain.box.extent()) + norm(position) + norm(size));
  const Pose pose(form.rotate, position);
  if (form.shape == ShapeKind::kBox) return make_box(size, pose);
  if (form.shape == ShapeKind::kSphere) return make_sphere(size[0] / 2, pose);
  return make_cylinder(size[0] / 2, size[2], pose);
}

}  // namespace

Solid make_solid(const BodyForm& form, const std::shared_ptr<const Surface>& surface,
                 const Domain& domain) {
  const Vec position = form.center.value_or(Vec{}) + form.translate;
  return {surface ? place_surface(form, surface, position, domain.box.high[2] == 0)
                  : place_primitive(form, position, domain),
          domain, form.fluid_inside};
}

double distance_to_bodies(const std::vector<Body>& bodies, const Vec& point, Interval range) {
  for (const Body& body : bodies) range.high = body.solid.distance(point, range);
  return range.high;
}

int nearest_body(const std::vector<Body>& bodies, const Vec& point) {
  int nearest = 0;
  double least = kInfinity;
  for (int body = 0; body < std::ssize(bodies) && bodies.size() > 1; ++body) {
    const double distance = bodies[body].solid.distance(point, {0, least});
    if (distance >= least) continue;
    nearest = body;
    least = distance;
  }
  return nearest;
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
