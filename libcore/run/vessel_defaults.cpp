#include "run/vessel_defaults.h"

#include <algorithm>
#include <cmath>

#include "case/body_sizes.h"
#include "case/drive.h"
#include "refine/goal_weight.h"
#include "refine/level_rule.h"
#include "run/mapping.h"
#include "settings/model.h"

namespace knmesh {
namespace {

bool is_laminar_vessel(const Case& setup) {
  return has_stream(setup) && !has_body_in_stream(setup) && !may_be_turbulent(setup, nullptr) &&
         !setup.model.has_subgrid_model() &&
         std::ranges::any_of(setup.bodies,
                             [](const Body& body) { return body.solid.fluid_inside(); });
}

bool has_wall_buffer(const Case& setup) {
  return setup.mesh.wall_buffer > 0 ||
         std::ranges::any_of(setup.faces, [](const Face& face) { return face.wall_buffer > 0; }) ||
         std::ranges::any_of(setup.bodies, [](const Body& body) { return body.wall_buffer > 0; });
}

/// The cell updates that meshes like this one would need for a fixed error, but for a factor.
double cost_at_equal_error(const Field& sensor, const Leaves& sensed, const Mesh& mesh) {
  return mesh.effective_cells() / mesh.grid(mesh.levels() - 1).spacing *
         std::pow(modelled_error(sensor, sensed, mesh), (mesh.dimension() + 1) / 2.0);
}

int levels_for_budget(const Reader& sensors, Case setup, const Field& sensor) {
  // The model leaves out the error of a level's interfaces, so a level must gain clearly.
  constexpr double kLeastGain = 1.5;
  double least = kInfinity;
  for (; setup.mesh.levels <= kMostLevels; ++setup.mesh.levels) {
    const Mesh mesh = map_from(sensors, setup, sensor).mesh;
    const bool uses_all = mesh.finest_used_level() == mesh.levels() - 1;
    const double cost = cost_at_equal_error(sensor, sensors.mesh(), mesh);
    if (least < kInfinity && (!uses_all || kLeastGain * cost > least)) break;
    least = cost;
  }
  return setup.mesh.levels - 1;
}

}  // namespace

Overrides vessel_defaults(const Reader& sensors, const Field& sensor) {
  const Case& setup = sensors.setup();
  const MeshSettings& mesh = setup.mesh;
  if (!mesh.budget || mesh.sensor > Sensor::kVorticity || !is_laminar_vessel(setup)) return {};
  Overrides changes;
  if (!is_given("mesh.wall_buffer", setup.text)) changes.emplace_back("mesh.wall_buffer=0");
  // Boxes and wall buffers are tied to the levels, and would not fit the budget on more of them.
  if (is_given("mesh.levels", setup.text) || !mesh.boxes.empty() ||
      has_wall_buffer(with_overrides(setup, changes)))
    return changes;
  if (!mesh.margin) changes.push_back(fmt::format("mesh.margin={}", LevelRule().margin));
  if (!mesh.scale) changes.push_back(fmt::format("mesh.scale={}", kLevelsPerOctave));
  changes.push_back(fmt::format(
      "mesh.levels={}", levels_for_budget(sensors, with_overrides(setup, changes), sensor)));
  return changes;
}

}  // namespace knmesh
