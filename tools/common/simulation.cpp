#include "common/simulation.h"

#include <utility>

#include "base/error.h"
#include "base/fingerprint.h"
#include "base/memory.h"
#include "base/ranks.h"
#include "common/dry_run.h"
#include "common/report.h"
#include "io/state.h"
#include "sensor/sensors.h"

namespace knmesh {
namespace {

/// All ranks. What a run comes from, besides the text of its case.
double origin_of(const Simulation::Job& job) {
  Fingerprint print;
  for (const Body& body : job.setup.bodies) {
    if (!body.surface) continue;
    print.add(body.surface->vertices);
    // A hole changes no vertex.
    if (body.surface->oriented) print.add(body.surface->facets);
  }
  for (const Reader* input : job.inputs) {
    for (int level = 0; level < input->mesh().levels(); ++level)
      print.add(input->mesh().leaves(level).cells().spans());
    if (input->kind() != FileKind::kMap) print.add(std::array{input->flow_fingerprint()});
  }
  if (const auto& rule = job.adapt)
    print.add(std::array{rule->threshold, rule->scale, 1.0 * rule->margin, rule->tidy ? 1.0 : 0.0});
  return print.value();
}

std::string describe_run(const Solver& solver) {
  const Case& setup = solver.setup();
  std::string numbers = fmt::format("relaxation time {:.4f}{}", solver.units().relaxation_time,
                                    solver.mesh().levels() > 1 ? " on level 0" : "");
  if (setup.model.fluid() == Fluid::kIncompressible) {
    numbers = fmt::format("Mach number {:.3g}, {}", mach_number(setup.model), numbers);
  } else if (setup.model.fluid() == Fluid::kCompressible) {
    numbers = fmt::format("lattice velocity {:.4g}", setup.model.lattice_velocity);
  }
  return fmt::format("{}: {}, {}", setup.title(), describe(setup.model), numbers);
}

}  // namespace

/// A job under way: the solver, and all that follows it.
class Simulation::Run {
 public:
  Run(Simulation& simulation, const Job& job, const std::optional<Reader>& earlier, double origin)
      : simulation_(simulation),
        tool_(simulation.tool_),
        job_(job),
        origin_(origin),
        solver_(job.setup, earlier ? earlier->mesh() : job.mesh),
        recorder_(solver_) {
    tool_.note(describe_run(solver_));
    if (ranks::count() > 1)
      tool_.note(fmt::format("{} MPI ranks of {} thread{}", ranks::count(), thread_count(),
                             thread_count() == 1 ? "" : "s"));
    for (const std::string& caution : cautions(job.setup, solver_.mesh())) tool_.warn(caution);

    std::vector<History> histories;
    for (const Reader* input : job.inputs) histories.push_back(input->history());
    if (earlier) histories.push_back(earlier->history());
    history_ = tool_.history(histories);
    if (job.adapt) {
      keep_freed_memory();
      adapter_.emplace(solver_, *job.adapt);
    }
    if (earlier) {
      earlier->restore(solver_);
      state_.emplace(*earlier, solver_.own());
    } else if (adapter_) {
      adapter_->begin([&] { job.start(solver_); });
    } else {
      job.start(solver_);
    }
  }

  RunSummary go() {
    Checkpoints& checkpoints = simulation_.checkpoints_;
    RunOptions options{simulation_.steps_, tool_.quiet() ? "" : tool_.name(),
                       [&] { recorder_.after_step(); }};
    if (adapter_) options.regrid = [&] { return adapter_->after_step(); };
    options.keep = [&](Archive& archive) {
      recorder_.keep(archive);
      if (adapter_) adapter_->keep(archive);
    };
    if (state_) options.resume = &*state_;
    options.is_due = [&] { return checkpoints.is_due(); };
    options.save = [&](const RunSummary& summary, const Keeper& keep, bool finished) {
      write(finished ? simulation_.output_ : checkpoints.path(), summary, keep);
      finished ? checkpoints.remove() : checkpoints.written(solver_);
    };
    checkpoints.begin();
    if (job_.kind != FileKind::kSensors) return run_to_end(solver_, statistics_, options);
    options.first_step = job_.inputs[0]->summary().steps;
    return completed(run_sensing(solver_, sensors_.emplace(solver_), options));
  }

  void report(const RunSummary& summary) {
    const TimeSettings& time = job_.setup.time;
    if (!sensors_ && time.steady && !summary.converged && !simulation_.steps_)
      tool_.warn(
          fmt::format("the flow reached time.end before it was steady to {:g}", *time.steady));
    if (!sensors_ && time.average_from && summary.samples == 0)
      tool_.warn(
          "the run stopped before its first sample after time.average_from, so it has no time "
          "means");
    if (sensors_ && time.steady && !job_.inputs[0]->summary().converged)
      tool_.warn(
          fmt::format("the flow was not yet steady to {:g} when the sensing began", *time.steady));
    if (summary.standard_error > 0.1) {
      tool_.warn(fmt::format(
          "the averaging window is too short for the means to settle: they may be off "
          "by {:.0f}%; {}",
          100 * summary.standard_error, sensors_ ? "raise time.average" : "raise time.end"));
    }
    if (const double made = std::abs(solver_.density_corrected()); made > 0.02) {
      tool_.warn(
          fmt::format("the coupling had to put back {:.2g}% of the mass: the flow is not resolved "
                      "where levels meet",
                      100 * made));
    }
    Report result;
    result.add_run(job_.setup, solver_.mesh(), summary, recorder_.records(), mesh_history());
    result.set("mass_refluxed", solver_.density_corrected());
    result.set("peak_memory_bytes", static_cast<Index>(ranks::greatest(peak_memory())));
    result.set("ranks", Index{ranks::count()});
    result.set("threads", Index{thread_count()});
    result.print(tool_, simulation_.output_);
  }

 private:
  /// Sensing goes on from a flow that has converged or not.
  [[nodiscard]] RunSummary completed(RunSummary summary) const {
    if (sensors_)
      summary.converged =
          job_.inputs[0]->summary().converged && !changes_physics(tool_.overrides());
    return summary;
  }

  [[nodiscard]] std::optional<MeshHistory> mesh_history() const {
    return adapter_ ? std::optional(adapter_->history()) : std::nullopt;
  }

  void write(const std::filesystem::path& path, const RunSummary& summary, const Keeper& keep) {
    Writer file(path, job_.kind, solver_, history_);
    file.add_run(solver_, completed(summary), recorder_.records());
    for (const LazyField& field : statistics_.fields()) file.add(field);
    if (sensors_) {
      for (const Field& mean : sensors_->means()) file.add(mean);
    }
    if (adapter_) file.add_adaptation(adapter_->history(), adapter_->frames());
    StateWriter state(file);
    state.numbers("origin", origin_);
    keep(state);
    file.commit();
  }

  Simulation& simulation_;
  const Tool& tool_;
  const Job& job_;
  double origin_;
  History history_;
  Solver solver_;
  Recorder recorder_;
  Statistics statistics_;
  std::optional<SensorAverage> sensors_;
  std::optional<Adapter> adapter_;
  std::optional<StateReader> state_;
};

Simulation::Simulation(Tool& tool, const std::string& output_help)
    : tool_(tool), checkpoints_(tool, output_) {
  tool.use_ranks();
  tool.output(output_, output_help, false);
  tool.option("--steps", steps_, "Stop after N steps of the coarsest level");
  tool.flag("--dry-run", dry_, "Say what the run would take, and write nothing");
}

void Simulation::run(const Job& job) {
  if (output_.empty() && !dry_) throw InputError("--output is required (see --help)");
  const bool sensing = job.kind == FileKind::kSensors;
  if (dry_) return report_dry_run(tool_, job.setup, job.mesh, sensing, steps_);
  const double origin = origin_of(job);
  const std::optional<Reader> earlier = checkpoints_.find(job.kind, job.setup, origin);
  require_memory(ranks::share_on_machine() *
                     job_bytes(job.setup, earlier ? earlier->mesh() : job.mesh, sensing),
                 "this run");
  Run run(*this, job, earlier, origin);
  run.report(run.go());
}

}  // namespace knmesh
