#include "case/walls.h"

#include <algorithm>
#include <cmath>

#include "base/algebra.h"
#include "base/error.h"

namespace knmesh {
namespace {

void check_sliding(const Case& setup, int face, const Vec& velocity, const Vec& point) {
  const int normal = face / 2;
  if (std::abs(velocity[normal]) <= 1e-9 * setup.velocity) return;
  throw InputError(
      "boundary.{} has a velocity normal to the wall: its {} component is {:.4g} at {}, but a wall "
      "can only move tangentially; for a flow through the face, use type = \"inlet\"",
      kFaceNames[face], kAxisNames[normal], velocity[normal], setup.place(point));
}

}  // namespace

FaceSet faces_of(const Case& setup, FaceType type) {
  FaceSet result;
  for (int face = 0; face < 2 * setup.dimension; ++face)
    result[face] = setup.faces[face].type == type;
  return result;
}

FaceSet open_faces(const Case& setup) {
  return faces_of(setup, FaceType::kOutlet) | faces_of(setup, FaceType::kSlip);
}

FaceSet velocity_faces(const Case& setup) {
  return faces_of(setup, FaceType::kWall) | faces_of(setup, FaceType::kInlet);
}

FaceSet node_inlets(const Case& setup) {
  FaceSet faces;
  for (int face = 0; face < 6; ++face)
    faces[face] = setup.faces[face].inlet != InletMethod::kBounceBack;
  return faces;
}

FaceSet moving_faces(const Case& setup) {
  FaceSet result;
  for (int face = 0; face < 6; ++face) result[face] = !is_zero(setup.faces[face].velocity);
  return result;
}

bool absorbs_sound(const Case& setup, int face) {
  if (setup.faces[face].type != FaceType::kSlip) return false;
  return setup.faces[face].absorbing.value_or(
      faces_of(setup, FaceType::kInlet).any() && faces_of(setup, FaceType::kOutlet).any() &&
      std::ranges::any_of(setup.bodies,
                          [](const Body& body) { return !body.solid.fluid_inside(); }));
}

bool velocities_depend_on_time(const Case& setup) {
  return std::any_of(setup.faces.begin(), setup.faces.end(),
                     [](const Face& face) { return depends_on_time(face.velocity); });
}

Vec wall_velocity(const Case& setup, FaceSet faces, const Vec& point, double time) {
  const FaceSet inlets = faces & faces_of(setup, FaceType::kInlet);
  const FaceSet deciding = inlets.any() ? inlets : faces & faces_of(setup, FaceType::kWall);
  Vec mean{};
  for (int face = 0; face < 6; ++face) {
    if (!deciding[face]) continue;
    const Vec velocity = evaluate(setup.faces[face].velocity, point, time);
    if (inlets.none()) check_sliding(setup, face, velocity, point);
    mean = mean + 1 / static_cast<double>(deciding.count()) * velocity;
  }
  const FaceSet closed = faces & ~inlets & ~faces_of(setup, FaceType::kOutlet);
  for (int face = 0; face < 6; ++face) {
    if (closed[face]) mean[face / 2] = 0;
  }
  return mean;
}

}  // namespace knmesh
