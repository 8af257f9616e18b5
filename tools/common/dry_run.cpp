#include "common/dry_run.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "base/memory.h"
#include "base/ranks.h"
#include "base/text.h"
#include "common/report.h"
#include "run/cautions.h"
#include "run/flow_paths.h"
#include "simulation/estimate.h"

namespace knmesh {
void report_dry_run(const Tool& tool, const Job& job, const JobSettings& settings) {
  const Case& setup = job.setup;
  const Mesh& mesh = job.mesh;
  const Warnings about_paths = check_flow_paths(setup, mesh);
  const auto [steps, updates, mlups, seconds, memory, disk] =
      estimate_job(job, settings.most_steps);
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
                         setup.time.steady && !job.is_sensing() ? "at most " : "", steps, updates,
                         format_duration(seconds), mlups));
  report.say(fmt::format(
      "memory {}; disk {} for the output, and up to twice that in addition for checkpoints",
      format_bytes(memory), format_bytes(disk)));
  report.set("relaxation_times", times);
  report.set("steps", steps);
  report.set("updates", updates);
  report.set("estimated_mlups", mlups);
  report.set("estimated_seconds", seconds);
  report.set("memory_bytes", static_cast<Index>(memory));
  report.set("disk_bytes", static_cast<Index>(disk));
  for (const Warning& warning : about_paths) tool.warn(warning);
  for (const Warning& caution : cautions(setup, mesh)) tool.warn(caution);
  if (ranks::share_on_machine() * memory > memory_limit())
    tool.warn({WarningCode::kMemory,
               "the run would not fit in memory: this machine allows {}; use fewer cells or more "
               "machines",
               format_bytes(memory_limit())});
  if (const auto warning = lack_of_disk_space(job, mesh, settings.output)) tool.warn(*warning);
  report.print(tool);
}

}  // namespace knmesh
