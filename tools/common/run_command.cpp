#include "common/run_command.h"

#include <numeric>

#include "base/error.h"
#include "base/memory.h"
#include "base/ranks.h"
#include "base/timings.h"
#include "common/dry_run.h"
#include "common/report.h"
#include "simulation/signals.h"
#include "simulation/simulation.h"

namespace knmesh {
namespace {

/// All ranks. Each phase has its mean over them.
void add_timings(Report& report) {
  timings::Seconds seconds = timings::totals();
  ranks::sum(seconds);
  const double total = std::accumulate(seconds.begin(), seconds.end(), 0.0);
  std::map<std::string, double> by_name;
  report.say(fmt::format("{:<20}{:>10}{:>8}", "phase", "seconds", "percent"));
  for (std::size_t k = 0; k < seconds.size(); ++k) {
    const double mean = by_name[std::string(kPhaseNames[k])] =
        std::max(seconds[k], 0.0) / ranks::count();
    if (mean > 0)
      report.say(
          fmt::format("{:<20}{:10.3f}{:7.1f}%", kPhaseNames[k], mean, 100 * seconds[k] / total));
  }
  report.set("timings", by_name);
}

}  // namespace

RunCommand::RunCommand(Tool& tool, const std::string& output_help) : tool_(tool) {
  tool.use_ranks();
  tool.flag(
      "--resume", settings_.resume,
      "Restart from the output's checkpoint, or continue the finished run in the output file");
  tool.option("--checkpoint", settings_.checkpoint_seconds,
              fmt::format("Seconds of wall time between checkpoints (default: {:g})",
                          JobSettings::kDefaultCheckpointSeconds));
  tool.output(settings_.output, output_help, false);
  tool.option("--steps", settings_.most_steps, "Stop after N time steps of the coarsest level");
  tool.dry_run_flag("--dry-run",
                    "Estimate the run's time, memory and disk space, and write no file");
  tool.flag("--timings", timings_, "Print the wall time of each phase of the run");
  signals::allow_checkpoints();
}

void RunCommand::run(const Job& job) {
  if (tool_.is_dry()) return report_dry_run(tool_, job, settings_);
  if (output().empty()) throw InputError("--output is required (see --help)");
  tool_.guard_inputs(settings_.checkpoint());
  settings_.command = tool_.command();
  settings_.changes_physics = changes_physics(tool_.overrides());
  settings_.label = tool_.quiet() ? "" : tool_.name();
  if (timings_) timings::enable();
  const JobResult result = simulate(job, settings_,
                                    {[&](const std::string& line) { tool_.note(line); },
                                     [&](const Warning& warning) { tool_.warn(warning); }});

  Report report;
  report.add_run(job.setup, result.mesh, result.summary, result.records, result.mesh_history);
  report.set("mass_refluxed", result.mass_corrected);
  report.set("peak_memory_bytes", static_cast<Index>(ranks::greatest(peak_memory())));
  report.set("ranks", Index{ranks::count()});
  report.set("threads", Index{thread_count()});
  if (timings_) add_timings(report);
  report.print(tool_, output());
}

}  // namespace knmesh
