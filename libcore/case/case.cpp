#include "case/case.h"

#include <fmt/format.h>

#include <numbers>

#include "base/text.h"
#include "case/drive.h"
#include "case/patches.h"
#include "case/units.h"
#include "case/walls.h"

namespace knmesh {

std::string describe(const Model& model) {
  std::string extra;
  if (model.smagorinsky > 0) extra = fmt::format(" with Smagorinsky {:g}", model.smagorinsky);
  if (model.qr > 0) extra = fmt::format(" with QR {:g}", model.qr);
  if (model.shan_chen) extra = fmt::format(" with Shan-Chen {:g}", *model.shan_chen);
  if (model.fluid() == Fluid::kCompressible) extra = fmt::format(" with gamma {:g}", model.gamma);
  return fmt::format("{} {}{} in {}", name_of(model.lattice, kLatticeNames),
                     name_of(model.collision, kCollisionNames), extra,
                     name_of(model.precision, kPrecisionNames));
}

std::string Case::title() const {
  if (viscosity == 0) return name + ", inviscid";
  return model.shan_chen ? name : fmt::format("{}, Re = {:g}", name, reynolds());
}

Domain Case::domain() const {
  Domain result{{{}, size}, {}, origin};
  for (int axis = 0; axis < dimension; ++axis)
    result.periodic[axis] = faces[2 * axis].type == FaceType::kPeriodic;
  return result;
}

std::string Case::place(const Vec& point) const {
  return format_point(point + origin, dimension, norm(size));
}

std::string Case::place(const Bounds& box) const {
  return fmt::format("from {} to {}", place(box.low), place(box.high));
}

double Case::ramp(double instant) const {
  const double duration = time.ramp * time_unit();
  return instant >= duration ? 1 : square(std::sin(std::numbers::pi / 2 * instant / duration));
}

double Case::gauge_pressure(const PressureFormula& formula, const Vec& point,
                            double instant) const {
  if (!formula.by_density) return formula.pressure(point, instant) - pressure_datum;
  return (formula.density(point, instant) / density - 1) * LatticeUnits(*this, length).pressure;
}

Vec Case::arm(const Body& body, const Vec& point) const {
  Vec offset = point - body.centre;
  for (int axis = 0; axis < dimension; ++axis) {
    if (faces[2 * axis].type == FaceType::kPeriodic)
      offset[axis] = std::remainder(offset[axis], size[axis]);
  }
  return offset;
}

double Case::wall_distance(const Vec& point, double most) const {
  const double distance = bodies.distance(point, {0, most});
  for (const Port& port : ports) {
    if (distance < most && port.section->shape().is_near(point, distance + domain().tolerance()))
      return std::clamp(port.section->distance_to_rim(point), distance, most);
  }
  return distance;
}

double Port::inflow(double instant) const {
  if (flow_rate) return (*flow_rate)({}, instant);
  double sum = 0;
  for (const auto& [point, area] : section->samples())
    sum += dot(evaluate(velocity, point, instant), area);
  return sum;
}

bool is_slow_flow(const Case& setup, double coarsest_spacing, int levels) {
  if (setup.model.smagorinsky > 0) return false;
  const double cell_reynolds = setup.velocity * coarsest_spacing / setup.viscosity * (1 - 1e-9);
  // Where only a force or a pressure drives the flow, its speed hangs on the exact place of the
  // walls, and flow.velocity is a guess that tends to be high. Inflow through an outlet is less
  // stable.
  const bool has_given_speed =
      moving_faces(setup).any() || std::ranges::any_of(setup.ports, &Port::is_inlet) ||
      std::ranges::any_of(setup.bodies, [](const Body& body) { return body.motion.moves(); }) ||
      !is_zero(setup.initial.velocity);
  if (!has_given_speed && driving_speed(setup) > 0)
    return cell_reynolds <= (has_outlet(setup) ? 3 : 8);
  // Up to a relaxation time of 1, the regularised collision misplaces walls only slightly.
  const double finest_time =
      LatticeUnits(setup, std::ldexp(coarsest_spacing, 1 - levels)).relaxation_time;
  return cell_reynolds <= 2 && (setup.reynolds() < 5 || finest_time > 1);
}

void choose_collision(Case& setup, double coarsest_spacing, int levels) {
  Model& model = setup.model;
  model.on_levels = levels > 1;
  if (!model.automatic) return;
  const bool is_damped =
      levels == 1 || LatticeUnits(setup, coarsest_spacing).relaxation_time >= 0.51;
  if (is_damped && is_slow_flow(setup, coarsest_spacing, levels)) {
    model.collision = Collision::kTrt;
  } else if (model.turbulence == Turbulence::kLes && model.lattice != Lattice::kD3Q19) {
    model.collision = Collision::kCumulant;
  } else {
    model.collision = Collision::kRegularised;
  }
}

Case faces_and_units(const Case& setup) {
  Case light;
  light.dimension = setup.dimension;
  light.origin = setup.origin;
  light.size = setup.size;
  light.length = setup.length;
  light.velocity = setup.velocity;
  light.viscosity = setup.viscosity;
  light.density = setup.density;
  light.pressure_datum = setup.pressure_datum;
  light.faces = setup.faces;
  light.model = setup.model;
  return light;
}

const Body* Case::body_around(const Vec& point) const {
  // Room for a point that was typed as lying on a curved surface, or on its triangles.
  const double skin = 1e-3 * length;
  for (const int number : bodies.that_may_fill({point, point})) {
    const Body& body = bodies[number];
    if (body.solid.contains(point) && body.solid.distance(point, {0, skin}) == skin) return &body;
  }
  return nullptr;
}

}  // namespace knmesh
