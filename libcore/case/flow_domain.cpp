#include "case/flow_domain.h"

#include <algorithm>
#include <cmath>

#include "base/algebra.h"
#include "base/error.h"
#include "base/text.h"

namespace knmesh {
namespace {

void check_sliding(const FlowDomain& setup, int face, const Vec& velocity, const Vec& point) {
  const int normal = face / 2;
  if (std::abs(velocity[normal]) <= 1e-9 * setup.velocity) return;
  throw InputError(
      "boundary.{} has a velocity normal to the wall: its {} component is {:.4g} at {}, but a wall "
      "can only move tangentially; for a flow through the face, use type = \"inlet\"",
      kFaceNames[face], kAxisNames[normal], velocity[normal], setup.place(point));
}

}  // namespace

Domain FlowDomain::domain() const {
  Domain result{{{}, size}, {}, origin};
  for (int axis = 0; axis < dimension; ++axis)
    result.periodic[axis] = faces[2 * axis].type == FaceType::kPeriodic;
  return result;
}

std::string FlowDomain::place(const Vec& point) const {
  return format_point(point + origin, dimension, norm(size));
}

std::string FlowDomain::place(const Bounds& box) const {
  return fmt::format("from {} to {}", place(box.low), place(box.high));
}

ReferencePressure FlowDomain::reference_pressure(double instant) const {
  return {pressure_datum + (outlet_level(datum_point, instant) - first_outlet_level),
          density * evaluate(gravity, {}, instant), datum_point};
}

ReferencePressure FlowDomain::mean_reference_pressure(const Interval& instants) const {
  constexpr int kInstants = 1024;
  ReferencePressure mean{0, {}, datum_point};
  for (int k = 0; k < kInstants; ++k) {
    const ReferencePressure now =
        reference_pressure(std::lerp(instants.low, instants.high, (k + 0.5) / kInstants));
    mean.level += (now.level - mean.level) / (k + 1);
    mean.gradient = mean.gradient + 1.0 / (k + 1) * (now.gradient - mean.gradient);
  }
  return mean;
}

double FlowDomain::gauge_pressure(const PressureFormula& formula, const Vec& point,
                                  double instant) const {
  const ReferencePressure reference = reference_pressure(instant);
  const Formula& given = formula.by_density ? formula.density : formula.pressure;
  const double value = given(point, instant);
  const double above_level = formula.by_density
                                 ? (value / density - 1) * LatticeUnits(*this, length).pressure
                                 : value - reference.level;
  if (has_constant_reference()) return above_level;
  const Vec place = given.depends_on_position() ? point : formula.holds_at.value_or(datum_point);
  const double gauge = above_level - dot(reference.gradient, place - datum_point);
  // What round-off leaves of a pressure that equals the reference must not count as a drive.
  const double scale = std::abs(reference.level) + norm(reference.gradient) * norm(size);
  return std::abs(gauge) < 1e-13 * scale ? 0 : gauge;
}

FaceSet faces_of(const FlowDomain& setup, FaceType type) {
  FaceSet result;
  for (int face = 0; face < 2 * setup.dimension; ++face)
    result[face] = setup.faces[face].type == type;
  return result;
}

FaceSet symmetry_faces(const FlowDomain& setup) {
  FaceSet result;
  for (int face = 0; face < 6; ++face) result[face] = setup.faces[face].is_symmetry;
  return result;
}

FaceSet open_faces(const FlowDomain& setup) {
  return faces_of(setup, FaceType::kOutlet) | faces_of(setup, FaceType::kSlip);
}

FaceSet velocity_faces(const FlowDomain& setup) {
  return faces_of(setup, FaceType::kWall) | faces_of(setup, FaceType::kInlet);
}

FaceSet node_inlets(const FlowDomain& setup) {
  FaceSet faces;
  for (int face = 0; face < 6; ++face)
    faces[face] = setup.faces[face].inlet != InletMethod::kBounceBack;
  return faces;
}

FaceSet moving_faces(const FlowDomain& setup) {
  FaceSet result;
  for (int face = 0; face < 6; ++face) result[face] = !is_zero(setup.faces[face].velocity);
  return result;
}

bool velocities_depend_on_time(const FlowDomain& setup) {
  return std::any_of(setup.faces.begin(), setup.faces.end(),
                     [](const Face& face) { return depends_on_time(face.velocity); });
}

Vec wall_velocity(const FlowDomain& setup, FaceSet faces, const Vec& point, double time) {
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

bool has_sponge(const FlowDomain& setup) {
  return std::ranges::any_of(setup.faces, [](const Face& face) { return face.sponge > 0; });
}

double sponge_viscosity(const FlowDomain& setup, const Vec& point) {
  double added = 0;
  for (int number = 0; number < 6; ++number) {
    const Face& face = setup.faces[number];
    const int axis = number / 2;
    const double distance = number % 2 == 0 ? point[axis] : setup.size[axis] - point[axis];
    if (face.sponge == 0) continue;
    const double most =
        std::max(setup.velocity * setup.length / face.sponge_reynolds - setup.viscosity, 0.0);
    added = std::max(added, most * (1 - distance / face.sponge));
  }
  return added;
}

}  // namespace knmesh
