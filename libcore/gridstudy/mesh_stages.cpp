#include "gridstudy/stages.h"

#include "base/text.h"
#include "base/timings.h"
#include "case/grids.h"
#include "checks/checks.h"
#include "refine/goal_weight.h"
#include "refine/level_rule.h"
#include "run/mapping.h"
#include "run/simulation.h"
#include "sensor/sensors.h"
#include "settings/run_length.h"

namespace knmesh {
namespace {

namespace fs = std::filesystem;

/// In a stream through a vessel, the finest level begins at this part of the sensor's value where
/// the loss arises. Half of that value is the middle of a level's range, which spans a factor of 4,
/// and the margin adds to the level.
constexpr double kFinestFromLoss = 0.7;

}  // namespace

void Stages::start(double resolution) const {
  const Overrides changes = case_settings(problem_, scales_, resolution);
  const Case setup = with_reference_areas(with_overrides(problem_.setup, changes));
  JobSettings job = settings(
      files_.start(), command_line(fmt::format("knmesh-coarse {} --steps 0", problem_.arguments),
                                   files_.start(), changes));
  job.most_steps = 0;
  job.has_warnings = false;
  simulate(coarse_job(setup, uniform_mesh(setup)), job, quiet_);
}

fs::path Stages::sense(const fs::path& run, const MeshRun& found, int index) const {
  fs::path output = files_.sensors(index);
  if (fs::exists(output)) return output;
  // A mesh that does not depend on the flow needs no averaging window.
  const bool stays_uniform =
      found.plan.levels == 1 && found.plan.family > 0 && found.plan.base > 1.5 * scales_.base_unit;
  if (problem_.mesh >= MeshKind::kWallDistance) return run;
  const double window = stays_uniform ? 0 : sensing_window(problem_.setup, found.stationarity);
  // A run holds the Knudsen sensor of its last step, but no other.
  if (window == 0 && problem_.mesh == MeshKind::kKnudsen) return run;
  const Overrides changes{"time.average=" + problem_.setup.units().time_value(rounded(window, 4))};
  Reader input(run, problem_.setup);
  input.apply(changes);
  JobSettings job =
      settings(output, command_line("knmesh-sense " + shell_quoted(run), output, changes));
  job.has_warnings = false;
  simulate(sensing_job(input), job, quiet_);
  return output;
}

Demand Stages::demand(const fs::path& sensed, const MeshRun& found) const {
  // This gives a straight pipe or channel eight cells across, like the pilot mesh.
  constexpr double kCellsPerShearLength = 2.5;
  // The Knudsen sensor of a plane shear flow, over its shear rate and `non_equilibrium_scale`.
  constexpr double kKnudsenPerShear = 4.0 / 3;
  if (!scales_.is_through_flow || found.peak_mach_number == 0) return {};
  const Reader sensors(sensed, problem_.setup);
  const Case& setup = sensors.setup();
  const Field knudsen = sensors.field(name_of(Sensor::kKnudsen, kSensorNames));
  const double strong = typical_value(knudsen, sensors.mesh(), 2);
  if (strong == 0) return {};
  const LatticeUnits units(setup, setup.length / setup.resolution);
  const double shear = strong / kKnudsenPerShear / units.non_equilibrium_scale();
  const double peak_speed = found.peak_mach_number * std::sqrt(kSoundSpeedSquared) * units.velocity;
  const double octaves = std::log2(strong / typical_value(knudsen, sensors.mesh(), 0));
  return {kCellsPerShearLength * setup.length * shear / peak_speed,
          1 + static_cast<int>(std::lround(kLevelsPerOctave * octaves))};
}

MapSize Stages::generate(const fs::path& sensed, int index, const MeshPlan& plan,
                         const MeshPlan& first) const {
  const timings::Scope scope(Phase::kRegridding);
  const bool has_flow = sensed != files_.start();
  Reader sensors(sensed, problem_.setup);
  sensors.apply(sensor_settings(problem_, scales_, has_flow));
  const Field sensor =
      sensor_for_map(sensors, sensors.setup(), homogeneous_axes(sensors.setup(), sensors.mesh()));
  const Field weighted =
      weighted_for_goal(sensor, sensors.setup(), sensors.mesh(), mesh_goal(sensors.setup()));
  // The cap keeps the finest level from being empty in a flow without peaks.
  const double strong =
      std::min(scales_.is_through_flow && has_flow
                   ? kFinestFromLoss * typical_value(weighted, sensors.mesh(), 2)
                   : scales_.first.finest_from * typical_value(weighted, sensors.mesh()),
               std::ranges::max(weighted.values) / 2);
  const Overrides changes = mesh_settings(problem_, scales_, plan, first, has_flow, strong);
  sensors.apply(changes);
  const Case& setup = sensors.setup();
  const RefinementMap map = map_from(sensors, setup, sensor);
  write_map(files_.map(index), setup, map,
            joined_history({sensors.history()}, command_line("knmesh-map " + shell_quoted(sensed),
                                                             files_.map(index), changes)));
  const Mesh& mesh = map.mesh;
  if (!has_flow) require_flow_path(setup, mesh);
  // How much larger the error is than if all cells were the finest.
  const double growth = scales_.is_through_flow && has_flow
                            ? modelled_error(weighted, sensors.mesh(), mesh) /
                                  square(mesh.grid(mesh.levels() - 1).spacing)
                            : 1;
  return {mesh.cells(), mesh.effective_cells(),
          mesh.fluid_volume() / mesh.relative_volume(mesh.levels() - 1) / mesh.effective_cells() /
              square(growth),
          fits_in_memory(setup, mesh)};
}

}  // namespace knmesh
