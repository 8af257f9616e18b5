#include "run/simulation.h"

#include "base/fingerprint.h"
#include "base/memory.h"
#include "base/ranks.h"
#include "base/text.h"
#include "base/timings.h"
#include "callbacks/adapter.h"
#include "callbacks/recorder.h"
#include "checks/checks.h"
#include "io/atomic_file.h"
#include "io/state.h"
#include "run/checkpoints.h"
#include "run/estimate.h"
#include "run/time_loop.h"

namespace knmesh {
namespace {

/// All ranks. Hashes the inputs of a run, other than the text of its case.
double input_fingerprint(const Job& job) {
  Fingerprint print;
  for (const Body& body : job.setup.bodies) {
    if (!body.surface) continue;
    print.add(body.surface->vertices);
    // A hole in a surface changes its facets but none of its vertices.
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

std::string describe_port(const Case& setup, const Port& port) {
  const CrossSection& section = *port.section;
  return fmt::format("{} '{}' on '{}': at {}, area {:.4g}, facing {}",
                     port.is_inlet ? "inlet" : "outlet", port.name, setup.bodies[port.body].name,
                     setup.place(section.centre()), section.area(),
                     section.is_flat() ? format_point(section.normal(), setup.dimension, 1e3)
                                       : "several directions");
}

/// A running job: the solver and its callbacks.
class Simulation final : public RunSaver {
 public:
  Simulation(const Job& job, const JobSettings& settings, const Console& console,
             const std::optional<Reader>& earlier, double fingerprint, Warnings warnings)
      : job_(job),
        settings_(settings),
        console_(console),
        fingerprint_(fingerprint),
        warnings_(std::move(warnings)),
        checkpoints_(settings, console),
        solver_(job.setup, earlier ? earlier->mesh() : job.mesh),
        recorder_(solver_),
        accelerator_(solver_) {
    if (settings.describes_run) console.note(describe_run(solver_));
    if (settings.describes_run && ranks::count() > 1)
      console.note(fmt::format("{} MPI ranks of {} thread{}", ranks::count(), thread_count(),
                               thread_count() == 1 ? "" : "s"));
    warn(check_before_run(job.setup, solver_.mesh()));

    std::vector<History> histories;
    histories.reserve(job.inputs.size() + 1);
    for (const Reader* input : job.inputs) histories.push_back(input->history());
    if (earlier) histories.push_back(earlier->history());
    history_ = joined_history(histories, settings.command);
    if (job.adapt) {
      keep_freed_memory();
      adapter_.emplace(solver_, *job.adapt);
    }
    const timings::Scope scope(Phase::kInitialFlow);
    if (earlier) {
      earlier->restore(solver_);
      state_.emplace(*earlier, solver_.own());
      // The initial flow of the sensing run is gone, so take the warnings about it from the file.
      for (const Warning& warning : earlier->warnings().value_or(Warnings())) {
        if (job.is_sensing() &&
            (warning.is(codes::kStillDeveloping) || warning.is(codes::kNotSteady)))
          warn({warning});
      }
    } else if (adapter_) {
      adapter_->begin([&] { job.start(solver_); });
    } else {
      job.start(solver_);
      if (job.is_sensing()) warn(check_sensing_start(*job.inputs[0], solver_));
    }
  }

  JobResult run() {
    const timings::Scope scope(Phase::kOther);
    RunOptions options{settings_.most_steps, settings_.label, {&recorder_}};
    options.saver = this;
    if (adapter_) {
      options.regrid = [&] { return adapter_->regrid(); };
      options.callbacks.push_back(&*adapter_);
    }
    if (!job_.is_sensing()) options.callbacks.push_back(&accelerator_);
    if (job_.stopping_rule) {
      stopping_rule_ = job_.stopping_rule(solver_, recorder_, accelerator_);
      options.callbacks.push_back(stopping_rule_.get());
    }
    if (state_) options.resume = &*state_;
    if (job_.is_sensing()) options.first_step = job_.inputs[0]->summary().steps;
    checkpoints_.begin();
    const RunSummary summary =
        completed(job_.is_sensing() ? run_sensing(solver_, sensors_.emplace(solver_), options)
                                    : run_to_end(solver_, statistics_, options));

    return {solver_.mesh(), summary, std::move(records_),
            adapter_ ? std::optional(adapter_->history()) : std::nullopt};
  }

  std::span<double> vote() override { return checkpoints_.vote(); }
  [[nodiscard]] bool is_due() const override { return checkpoints_.is_due(); }

  void save(const RunSummary& so_far, const Serialiser& serialise, bool finished) override {
    records_ = recorder_.records();
    if (finished) warn(check_after_run(job_.setup, end(), solver_, completed(so_far), records_));
    // Its states would make the file several times as large.
    if (finished && end() != RunEnd::kStepLimit) accelerator_.forget();
    Case setup = solver_.setup();
    History history = history_;
    if (finished && stopping_rule_) {
      Overrides times{fmt::format("time.end={}", solver_.time())};
      if (const std::optional<double>& from = setup.time.average_from)
        times.push_back(fmt::format("time.average_from={}", *from));
      setup.text = changed_text(setup.text, times);
      for (const std::string& time : times) history.back() += " --set " + time;
    }
    Writer file(finished ? settings_.output : settings_.checkpoint(), job_.kind, setup,
                solver_.mesh(), history, &solver_.own());
    write(file, so_far, serialise);
    finished ? checkpoints_.remove() : checkpoints_.written(solver_);
  }

 private:
  /// Prints the warnings, and keeps them for the output file.
  void warn(const Warnings& warnings) {
    console_.warn(warnings);
    append(warnings_, warnings);
  }

  [[nodiscard]] RunEnd end() const {
    if (job_.is_sensing()) return RunEnd::kSensing;
    if (job_.stopping_rule) return RunEnd::kStoppingRule;
    return settings_.most_steps ? RunEnd::kStepLimit : RunEnd::kCase;
  }

  /// A sensing job inherits the convergence state of its input run.
  [[nodiscard]] RunSummary completed(RunSummary summary) const {
    if (!job_.is_sensing()) return summary;
    const RunSummary earlier = job_.inputs[0]->summary();
    summary.converged = earlier.converged && !settings_.changes_physics;
    summary.perturbed_at = earlier.perturbed_at;
    return summary;
  }

  void write(Writer& file, const RunSummary& summary, const Serialiser& serialise) {
    file.add_run(solver_, completed(summary), records_);
    file.add_warnings(warnings_);
    for (const LazyField& field : statistics_.fields()) file.add(field);
    if (sensors_) {
      for (const Field& mean : sensors_->means()) file.add(mean);
    }
    if (adapter_) file.add_adaptation(adapter_->history(), adapter_->frames());
    StateWriter state(file);
    state.numbers("origin", fingerprint_);
    serialise(state);
    file.commit();
  }

  const Job& job_;
  const JobSettings& settings_;
  const Console& console_;
  double fingerprint_;
  Warnings warnings_;
  Checkpoints checkpoints_;
  History history_;
  Solver solver_;
  Recorder recorder_;
  Accelerator accelerator_;
  /// The records as they were last written.
  Records records_;
  TimeAverages statistics_;
  std::optional<SensorAverage> sensors_;
  std::optional<Adapter> adapter_;
  std::unique_ptr<Callback> stopping_rule_;
  std::optional<StateReader> state_;
};

}  // namespace

JobResult simulate(const Job& job, const JobSettings& settings, const Console& console) {
  const timings::Scope scope(Phase::kSetUp);
  console.warn(job.warnings);
  const double fingerprint = input_fingerprint(job);
  const std::optional<Reader> earlier = find_earlier_run(job, settings, console, fingerprint);
  const Mesh& mesh = earlier ? earlier->mesh() : job.mesh;
  require_memory(ranks::fraction_on_machine() * job_bytes(job, mesh), "this run");
  if (ranks::is_first()) {
    for (const std::filesystem::path& name : {settings.checkpoint(), settings.output})
      AtomicFile::remove_leftovers(name);
    require_disk_space(job.setup, mesh, job.is_sensing(), settings.output);
    console.warn(check_disk_space(job.setup, mesh, job.is_sensing(), settings.output));
  }
  for (const Port& port : job.setup.ports) {
    if (settings.describes_run) console.note(describe_port(job.setup, port));
  }
  Warnings warnings = check_flow_paths(job.setup, mesh);
  console.warn(warnings);
  append(warnings, job.warnings);
  return Simulation(job, settings, console, earlier, fingerprint, warnings).run();
}

}  // namespace knmesh
