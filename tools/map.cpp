#include "refine/map.h"
#include <fmt/ranges.h>
#include "base/error.h"
#include "base/memory.h"
#include "checks/checks.h"
#include "common/flags.h"
#include "common/report.h"
#include "run/mapping.h"
#include "run/vessel_defaults.h"
#include "settings/model.h"

using namespace knmesh;

namespace {

/// Turbulent streaks outlast the averaging window, and would leave their pattern in the mesh.
Axes averaged_axes(const Case& setup, const Mesh& mesh, const std::string& average,
                   Report& report) {
  if (average == "none" || setup.mesh.sensor == Sensor::kWallDistance) return {};
  const Axes axes = average.empty() ? homogeneous_axes(setup, mesh) : parse_axes(average, setup);
  if (axes.none()) return axes;
  std::string names;
  for (int axis = 0; axis < 3; ++axis) {
    if (axes[axis]) names += fmt::format("{}{}", names.empty() ? "" : ",", kAxisNames[axis]);
  }
  report.say("the sensor is averaged along " + names);
  report.set("average", names);
  return axes;
}

void report_walls(const WallLevels& walls, Report& report) {
  if (walls.empty()) return;
  std::map<std::string, Index> levels;
  std::map<std::string, double> y_plus;
  for (const WallLevel& wall : walls) {
    levels[wall.name] = wall.level;
    y_plus[wall.name] = wall.y_plus;
    report.say("the wall '{}' is refined to level {}, with its first cell centres at y+ = {:.3g}",
               wall.name, wall.level, wall.y_plus);
  }
  report.set("wall_levels", levels);
  report.set("y_plus", y_plus);
}

}  // namespace

int main(int argc, char** argv) {
  Tool tool("knmesh-map",
            "Generate a refined mesh (a map) from a sensor K, with 2:1 balance between levels.\n"
            "A cell's level is floor(scale * log2(K / threshold)). The threshold is found from\n"
            "a cell budget, given directly, or fitted. The flags override the case's [mesh].",
            "knmesh-map sensors.h5 -o map.h5 --base 50 --levels 3 --budget 10000 --wall-buffer 4");
  std::filesystem::path sensors_path;
  std::filesystem::path output;
  tool.input("sensors", sensors_path, "A sensors file, or a run with time.final_sensor");
  tool.output(output, "The map file to write (.h5)");
  tool.case_option("--base", "mesh.base", "N", "Cells per flow.length on the coarsest level");
  tool.case_option("--levels", "mesh.levels", "N", "Number of levels, including level 0");
  tool.case_option("--budget", "mesh.budget", "N",
                   "Limit on the effective cells (cells weighted by their time step rate)");
  tool.case_option("--threshold", "mesh.threshold", "K0", "Sensor value that maps to level 0");
  tool.case_option("--scale", "mesh.scale", "A", "Levels added per doubling of the sensor value");
  tool.case_option("--fit", "mesh.fit", "", "Fit the levels to the range of the sensor");
  tool.case_option("--wall-buffer", "mesh.wall_buffer", "N",
                   "Layers of finest cells on walls and bodies; with 0, any level may touch them");
  tool.case_option("--y-plus", "mesh.y_plus", "Y",
                   "Target y+ on walls with a wall function, which sets their level");
  tool.case_option("--margin", "mesh.margin", "N", "Extra cells to refine around flagged cells");
  tool.case_option("--tidy", "mesh.tidy", "BOOL",
                   "Remove small refined islands and narrow gaps (default: true with a budget)");
  tool.case_option("--sensor", "mesh.sensor", "NAME",
                   "The sensor to refine by: knudsen, vorticity, q, fakhari, wall-distance, or "
                   "user for an imported field");
  tool.case_option("--goal", "mesh.goal", "NAME",
                   "Weight the sensor for the forces, the whole flow, or none (default: chosen "
                   "from the case if there is a budget and no scale)");
  std::string average;
  tool.option("--average", average, "AXES",
              "Average the sensor along these axes, such as x,z, or none (default: the homogeneous "
              "directions of a large-eddy simulation)");

  return tool.run(argc, argv, [&] {
    keep_freed_memory();
    Reader sensors(sensors_path);
    if (!sensors.setup().time.final_sensor || sensors.kind() == FileKind::kMap)
      sensors.require({FileKind::kSensors});
    sensors.apply(tool.overrides());
    if (sensors.setup().mesh.sensor == Sensor::kUser && !sensors.has_field("user"))
      throw InputError("{} has no sensor named user; import one with knmesh-import --sensor-field",
                       sensors_path.string());
    Report report;
    const Field sensor = sensor_for_map(
        sensors, sensors.setup(), averaged_axes(sensors.setup(), sensors.mesh(), average, report));
    if (const Overrides chosen = vessel_defaults(sensors, sensor); !chosen.empty()) {
      sensors.apply(chosen);
      report.say(fmt::format("chosen for the flow through a vessel: {}", fmt::join(chosen, ", ")));
    }
    Case setup = sensors.setup();
    const RefinementMap map = map_from(sensors, setup, sensor);
    choose_collision(setup, map.mesh.grid(0).spacing, map.mesh.levels());
    report.add_map(setup, map.mesh, map.rule);
    report.add_reasons(map.reasons);
    report_walls(map.walls, report);
    tool.warn(check_map(setup, map, sensor));

    write_map(output, setup, map, tool.history({sensors.history()}), tool.warnings());

    report.set("peak_memory_bytes", static_cast<Index>(peak_memory()));
    report.print(tool, output);
    return kDone;
  });
}
