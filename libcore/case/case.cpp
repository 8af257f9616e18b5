#include "case/case.h"

#include <fmt/format.h>

#include <numbers>

namespace knmesh {

std::string Case::title() const {
  std::string words = name;
  if (angle != 0) words += fmt::format(" at {:g}°", angle);
  if (yaw != 0) words += fmt::format(", yaw {:g}°", yaw);
  if (viscosity == 0) return words + ", inviscid";
  if (model.shan_chen) return words;
  // The viscosity of a real fluid is known to no more digits.
  const bool is_rounded = named_fluid && reynolds() < 1e4;
  return fmt::format("{}, Re = {:.{}g}", words, reynolds(), is_rounded ? 4 : 6);
}

bool Case::has_resistances() const {
  return std::ranges::any_of(ports, [](const Port& port) {
    return port.windkessel.proximal + port.windkessel.distal > 0;
  });
}

double Case::ramp(double instant) const {
  const double duration = time.ramp * time_unit();
  return instant >= duration ? 1 : square(std::sin(std::numbers::pi / 2 * instant / duration));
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

const Body* Case::body_around(const Vec& point) const {
  // This tolerance admits a point that the user meant to lie on a curved or faceted surface.
  const double skin = 1e-3 * length;
  for (const int number : bodies.that_may_fill({point, point})) {
    const Body& body = bodies[number];
    if (body.solid.contains(point) && body.solid.distance(point, {0, skin}) == skin) return &body;
  }
  return nullptr;
}

std::vector<Probe> probes_of(const Case& setup, bool points) {
  std::vector<Probe> result = setup.probes;
  std::erase_if(result, [&](const Probe& probe) { return (probe.points == 1) != points; });
  return result;
}

}  // namespace knmesh
