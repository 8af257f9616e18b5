#include "common/dry_run.h"

#include <fmt/format.h>

#include "base/memory.h"
#include "base/ranks.h"
#include "base/text.h"
#include "common/report.h"
#include "run/speed_trial.h"
#include "sensor/sensors.h"

namespace knmesh {
namespace {

/// Of the output: its fields in the run's precision, and what a resumed run needs in double.
double disk_bytes(const Case& setup, const Mesh& mesh, bool sensing) {
  const int dimension = setup.dimension;
  const int densities = setup.model.fluid() == Fluid::kIncompressible ? 0 : 1;
  int fields = populations_per_cell(setup.model) + dimension + 1 + densities;
  int means = 0;
  int others = 0;
  if (sensing) {
    means = kFlowSensors + densities;
    others = 1;
  } else {
    means = setup.time.average_from ? 2 * dimension + 1 : 0;
    others = setup.time.steady ? dimension : 0;
  }
  fields += means;
  return static_cast<double>(mesh.cells()) *
         (fields * bytes_of(setup.model.precision) + 8 * (means + others));
}

}  // namespace

double job_bytes(const Case& setup, const Mesh& mesh, bool sensing) {
  if (!sensing) return run_bytes(setup, mesh);
  Case plain = setup;
  plain.time.steady = plain.time.average_from = std::nullopt;
  return run_bytes(plain, mesh) +
         static_cast<double>(SensorAverage::bytes_per_cell(setup) * mesh.cells());
}

void report_dry_run(const Tool& tool, const Case& setup, const Mesh& mesh, bool sensing,
                    std::optional<Index> most_steps) {
  const Index all_steps =
      steps_in(setup, mesh.grid(0), sensing ? setup.time.average : setup.time.end);
  const Index steps = std::min(all_steps, most_steps.value_or(all_steps));
  const double updates =
      static_cast<double>(steps) * std::ldexp(mesh.effective_cells(), mesh.levels() - 1);
  const double memory = job_bytes(setup, mesh, sensing);
  const double disk = disk_bytes(setup, mesh, sensing);
  const double mlups = expected_mlups(setup, mesh);
  const double seconds = 1e-6 * updates / mlups;
  std::vector<double> times(mesh.levels());
  for (int level = 0; level < mesh.levels(); ++level)
    times[level] = LatticeUnits(setup, mesh.grid(level).spacing).relaxation_time;

  Report report;
  report.say(fmt::format("{}: {}", setup.title(), describe(setup.model)));
  report.add_mesh(setup, mesh);
  if (setup.model.fluid() == Fluid::kIncompressible) {
    report.say(fmt::format("Mach number {:.3g}", mach_number(setup.model)));
    report.set("mach_number", mach_number(setup.model));
  }
  report.say(fmt::format("relaxation time{} {:.5f}", times.size() > 1 ? "s by level" : "",
                         fmt::join(times, ", ")));
  report.say(fmt::format("{}{} steps, {:.3g} cell updates: about {} at {:.3g} MLUPS",
                         setup.time.steady && !sensing ? "at most " : "", steps, updates,
                         format_duration(seconds), mlups));
  report.say(fmt::format(
      "memory {}; disk {}, and as much again for each of a checkpoint and its successor",
      format_bytes(memory), format_bytes(disk)));
  report.set("relaxation_times", times);
  report.set("steps", steps);
  report.set("updates", updates);
  report.set("estimated_mlups", mlups);
  report.set("estimated_seconds", seconds);
  report.set("memory_bytes", static_cast<Index>(memory));
  report.set("disk_bytes", static_cast<Index>(disk));
  for (const std::string& caution : cautions(setup, mesh)) tool.warn(caution);
  if (ranks::share_on_machine() * memory > memory_limit())
    tool.warn(
        fmt::format("the run would not fit: this machine allows {}", format_bytes(memory_limit())));
  report.print(tool);
}

}  // namespace knmesh
