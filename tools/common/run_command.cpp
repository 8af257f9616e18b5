#include "common/run_command.h"

#include "base/error.h"
#include "base/memory.h"
#include "base/ranks.h"
#include "base/text.h"
#include "base/timings.h"
#include "checks/checks.h"
#include "common/report.h"
#include "io/case/stored_choices.h"
#include "run/estimate.h"
#include "run/signals.h"
#include "run/simulation.h"
#include "settings/model.h"

namespace knmesh {
namespace {

/// All ranks. Prints what a job would take, and its warnings.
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
  report.say("{}: {}", setup.title(), describe(setup.model));
  report.add_mesh(setup, mesh);
  if (setup.model.fluid() == Fluid::kIncompressible) {
    report.say("Mach number {:.3g}", mach_number(setup.model));
    report.set("mach_number", mach_number(setup.model));
  }
  report.say(fmt::format("relaxation time{} {:.5f}", times.size() > 1 ? "s by level" : "",
                         fmt::join(times, ", ")));
  report.say("{}{} steps, {:.3g} cell updates: about {} at {:.3g} MLUPS",
             setup.time.steady && !job.is_sensing() ? "at most " : "", steps, updates,
             format_duration(seconds), mlups);
  report.say("memory {}; disk {} for the output, and up to twice that in addition for checkpoints",
             format_bytes(memory), format_bytes(disk));
  report.set("relaxation_times", times);
  report.set("steps", steps);
  report.set("updates", updates);
  report.set("estimated_mlups", mlups);
  report.set("estimated_seconds", seconds);
  report.set("memory_bytes", static_cast<Index>(memory));
  report.set("disk_bytes", static_cast<Index>(disk));
  tool.warn(job.warnings);
  tool.warn(about_paths);
  tool.warn(check_before_run(setup, mesh));
  tool.warn(check_memory(memory));
  tool.warn(check_disk_space(setup, mesh, job.is_sensing(), settings.output));
  report.print(tool);
}

}  // namespace

RunCommand::RunCommand(Tool& tool, const std::string& output_help) : tool_(tool) {
  tool.use_ranks();
  tool.flag(
      "--resume", settings_.resume,
      "Continue the finished run in the output file (a checkpoint is continued without this flag)");
  tool.option("--checkpoint", settings_.checkpoint_seconds,
              fmt::format("Seconds of wall time between checkpoints (default: {:g})",
                          JobSettings::kDefaultCheckpointSeconds),
              Quantity::kTime);
  tool.output(settings_.output, output_help, false);
  tool.option("--steps", settings_.most_steps, "Stop after N time steps of the coarsest level");
  tool.dry_run_flag("--dry-run",
                    "Estimate the run's time, memory and disk space, and write no file");
  tool.flag("--timings", timings_, "Print the wall time of each phase of the run");
  signals::allow_checkpoints();
}

void RunCommand::run(Job job) {
  if (!job.is_sensing()) {
    const std::vector<Choice> choices = choose_for_run(job.setup, job.mesh, job.inputs.size() > 1);
    job.setup = with_choices(job.setup, choices);
    choose_collision(job.setup, job.mesh.grid(0).spacing, job.mesh.levels());
    note_choices(tool_, choices);
  }
  if (tool_.is_dry()) return report_dry_run(tool_, job, settings_);
  if (output().empty()) throw InputError("--output is required (see --help)");
  settings_.command = tool_.command();
  settings_.changes_physics = changes_physics(tool_.overrides());
  settings_.label = tool_.quiet() ? "" : tool_.name();
  if (timings_) timings::enable();
  const JobResult result = simulate(std::move(job), settings_, tool_.console());

  Report report;
  report.add_run(result.setup, result.mesh, result.summary, result.records, result.mesh_history);

  report.set("peak_memory_bytes", static_cast<Index>(ranks::greatest(peak_memory())));
  report.set("ranks", Index{ranks::count()});
  report.set("threads", Index{thread_count()});
  if (timings_) report.add_timings();
  report.print(tool_, output());
}

}  // namespace knmesh
