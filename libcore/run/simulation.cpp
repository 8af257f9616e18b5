#include "run/simulation.h"

#include "base/fingerprint.h"
#include "base/memory.h"
#include "base/ranks.h"
#include "base/text.h"
#include "base/timings.h"
#include "callbacks/adapter.h"
#include "callbacks/recorder.h"
#include "callbacks/speed_guard.h"
#include "checks/checks.h"
#include "io/atomic_file.h"
#include "io/case/stored_choices.h"
#include "io/free_name.h"
#include "io/state.h"
#include "run/checkpoints.h"
#include "run/estimate.h"
#include "run/goal_monitor.h"
#include "run/time_loop.h"
#include "settings/lattice_velocity.h"
#include "settings/model.h"
#include "settings/run_length.h"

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
  const bool is_slanted = port.is_inlet && port.flow_rate && section.axis() != section.normal();
  return fmt::format("{} '{}' on '{}': at {}, area {}, facing {}{}",
                     port.is_inlet ? "inlet" : "outlet", port.name, setup.bodies[port.body].name,
                     setup.place(section.centre()),
                     setup.units().format(section.area(), Quantity::kArea),
                     section.is_flat() ? format_point(section.normal(), setup.dimension, 1e3)
                                       : "several directions",
                     is_slanted ? "; the flow enters along the vessel, towards " +
                                      format_point(section.axis(), setup.dimension, 1e3)
                                : "");
}

/// A running job: the solver and its callbacks.
class Simulation final : public RunSaver {
 public:
  /// `earlier` may be null.
  Simulation(const Job& job, const JobSettings& settings, const Console& console,
             const Reader* earlier, const std::filesystem::path& checkpoint, double fingerprint,
             Warnings warnings)
      : job_(job),
        settings_(settings),
        console_(console),
        fingerprint_(fingerprint),
        warnings_(std::move(warnings)),
        checkpoints_(checkpoint, settings, console),
        solver_(job.setup, earlier != nullptr ? earlier->mesh() : job.mesh),
        recorder_(solver_),
        accelerator_(solver_),
        walls_(solver_) {
    if (settings.describes_run) console.note(describe_run(solver_));
    if (settings.describes_run && ranks::count() > 1)
      console.note(fmt::format("{} MPI ranks of {} thread{}", ranks::count(), thread_count(),
                               thread_count() == 1 ? "" : "s"));
    if (settings.describes_run && is_cyclic(job.setup) && !job.is_sensing()) {
      console.note(fmt::format("the drive has a period of {}; running until its cycles repeat",
                               job.setup.units().format(job.setup.period, Quantity::kTime)));
    }
    if (settings.has_warnings) warn(check_before_run(job.setup, solver_.mesh()));

    std::vector<History> histories;
    histories.reserve(job.inputs.size() + 1);
    for (const Reader* input : job.inputs) histories.push_back(input->history());
    if (earlier != nullptr) histories.push_back(earlier->history());
    history_ = joined_history(histories, settings.command);
    if (job.adapt) {
      keep_freed_memory();
      adapter_.emplace(solver_, *job.adapt);
    }
    const timings::Scope scope(Phase::kInitialFlow);
    if (earlier != nullptr) {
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

  JobResult run(bool guards_speed) {
    const timings::Scope scope(Phase::kOther);
    RunOptions options{settings_.most_steps, settings_.label, {&recorder_}};
    options.saver = this;
    if (settings_.writes_output && job_.setup.model.fluid() == Fluid::kIncompressible)
      options.walls = &walls_;
    if (adapter_) {
      options.regrid = [&] { return adapter_->regrid(); };
      options.callbacks.push_back(&*adapter_);
    }
    if (!job_.is_sensing()) options.callbacks.push_back(&accelerator_);
    SpeedGuard guard(solver_);
    if (guards_speed) options.callbacks.push_back(&guard);
    if (job_.stopping_rule) {
      stopping_rule_ = job_.stopping_rule(solver_, recorder_, accelerator_);
    } else if (is_cyclic(job_.setup) && !job_.is_sensing()) {
      stopping_rule_ = std::make_unique<GoalMonitor>(solver_, recorder_, accelerator_,
                                                     cycle_settings(), cycles_);
      // The number of cycles is not known, so the monitor reports the progress.
      options.label.clear();
    }
    if (stopping_rule_) options.callbacks.push_back(stopping_rule_.get());
    if (state_) options.resume = &*state_;
    if (job_.is_sensing()) options.first_step = job_.inputs[0]->summary().steps;
    checkpoints_.begin();
    const RunSummary summary =
        completed(job_.is_sensing() ? run_sensing(solver_, sensors_.emplace(solver_), options)
                                    : run_to_end(solver_, statistics_, options));

    return {solver_.setup(), solver_.mesh(), summary, std::move(records_),
            adapter_ ? std::optional(adapter_->history()) : std::nullopt};
  }

  std::span<double> vote() override { return checkpoints_.vote(); }
  [[nodiscard]] bool is_due() const override { return checkpoints_.is_due(); }

  void save(const RunSummary& so_far, const Serialiser& serialise, bool finished) override {
    records_ = recorder_.records();
    if (finished && settings_.has_warnings)
      warn(check_after_run(job_.stopping_rule ? job_.setup : solver_.setup(), end(), solver_,
                           completed(so_far), records_));
    if (finished && stopping_rule_ && end() == RunEnd::kCase && !stopping_rule_->is_done())
      warn({cycles_differ()});
    if (finished && !settings_.writes_output) return checkpoints_.remove();
    // Its states would make the file several times as large.
    if (finished && end() != RunEnd::kStepLimit) accelerator_.forget();
    Case setup = solver_.setup();
    History history = history_;
    if (finished && stopping_rule_ && (job_.stopping_rule || stopping_rule_->is_done())) {
      Overrides times{"time.end=" + setup.units().time_value(solver_.time())};
      if (const std::optional<double>& from = setup.time.average_from)
        times.push_back("time.average_from=" + setup.units().time_value(*from));
      for (const std::string& time : times) history.back() += " --set " + shell_quoted(time);
      // The user may go on from this case to a flow that is not steady.
      if (setup.time.local_steps > 0) times.emplace_back("time.local_steps=");
      setup.text = changed_text(setup.text, times);
    }
    Writer file(finished ? settings_.output : checkpoints_.path(), job_.kind, setup, solver_.mesh(),
                history, &solver_.own());
    write(file, so_far, serialise);
    finished ? checkpoints_.remove() : checkpoints_.written(solver_);
  }

 private:
  /// Prints the warnings, and keeps them for the output file.
  void warn(const Warnings& warnings) {
    console_.warn(warnings);
    append(warnings_, warnings);
  }

  /// The cycles of a run repeat once its mean velocity field does, to a few parts in a thousand.
  [[nodiscard]] GoalMonitor::Settings cycle_settings() const {
    const StoppingCriteria criteria{.accuracy = 2e-3,
                                    .irregular_accuracy = 0.05,
                                    .drive_period = job_.setup.period / job_.setup.time_unit()};
    return {.goals = {Goal()}, .criteria = criteria, .time_limit = {}, .note = console_.note};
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
    file.add_wall_shear(walls_.table());
    if (sensors_) {
      for (const Field& mean : sensors_->means()) file.add(mean);
    } else if (solver_.setup().time.final_sensor) {
      file.add(instantaneous_sensor(solver_, Sensor::kKnudsen));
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
  WallShear walls_;
  /// The records as they were last written.
  Records records_;
  TimeAverages statistics_;
  std::optional<SensorAverage> sensors_;
  std::optional<Adapter> adapter_;
  GoalReading cycles_;
  std::unique_ptr<Callback> stopping_rule_;
  std::optional<StateReader> state_;
};

/// A run that has not watched its cycles from the start cannot judge them, and gets the usual end.
Case resumed_case(const Job& job, const Case& setup, const Reader& earlier) {
  if (!is_cyclic(setup) || job.is_sensing() ||
      StateReader(earlier, OwnLeaves(earlier.mesh())).has("goal_samples"))
    return setup;
  return with_overrides(setup, {"time.end=" + setup.units().time_value(TimeSettings().end)});
}

/// Runs a job, and starts it again with a shorter time step whenever that is the remedy.
JobResult run_with_retries(Job job, const JobSettings& settings, const Console& console,
                           const Restart& restart, double fingerprint, const Warnings& warnings) {
  // Together these allow for a flow that is 250 times as fast as flow.velocity.
  constexpr int kMostRetries = 3;
  constexpr double kSlowing = 4;
  const Reader* earlier = restart.earlier ? &restart.earlier->file : nullptr;
  for (int retries = 0;; ++retries, earlier = nullptr) {
    const bool may_retry = retries < kMostRetries && !job.is_sensing() && !job.stopping_rule &&
                           may_choose_lattice_velocity(job.setup);
    std::string cause;
    try {
      // A free stream runs at a higher lattice velocity, since its speed is known.
      return Simulation(job, settings, console, earlier, restart.checkpoint, fingerprint, warnings)
          .run(may_retry && job.setup.model.lattice_velocity <= Model().lattice_velocity);
    } catch (const SpeedGuard::TooFastError& error) {
      cause = error.what();
    } catch (const DivergenceError&) {
      // With too little viscosity per cell, a shorter time step is no cure.
      const double spacing = job.mesh.grid(job.mesh.finest_used_level()).spacing;
      if (!may_retry || job.setup.velocity * spacing / job.setup.viscosity > kMostCellReynolds)
        throw;
      cause = "the flow diverged";
    }
    const double velocity = job.setup.model.lattice_velocity / kSlowing;
    console.note(
        fmt::format("{}; starting again with {} = {:g}", cause, kLatticeVelocityKey, velocity));
    job.setup = with_choices(job.setup, {{kLatticeVelocityKey, fmt::format("{}", velocity)}});
    choose_collision(job.setup, job.mesh.grid(0).spacing, job.mesh.levels());
  }
}

}  // namespace

JobResult simulate(Job job, const JobSettings& settings, const Console& console) {
  const timings::Scope scope(Phase::kSetUp);
  console.warn(job.warnings);
  const double fingerprint = input_fingerprint(job);
  const Restart restart = find_restart(job, settings, console, fingerprint);
  if (restart.earlier) job.setup = resumed_case(job, restart.earlier->setup, restart.earlier->file);
  const Mesh& mesh = restart.earlier ? restart.earlier->file.mesh() : job.mesh;
  if (!is_small(mesh))
    require_memory(ranks::fraction_on_machine() * job_bytes(job, mesh), "this run");
  if (ranks::is_first()) {
    for (const std::filesystem::path& name : {restart.checkpoint, settings.output})
      AtomicFile::remove_leftovers(name);
    if (is_taken(restart.checkpoint)) check_output(restart.checkpoint, {});
    require_disk_space(job.setup, mesh, job.is_sensing(), settings.output);
    console.warn(check_disk_space(job.setup, mesh, job.is_sensing(), settings.output));
  }
  for (const Port& port : job.setup.ports) {
    if (settings.describes_run) console.note(describe_port(job.setup, port));
  }
  Warnings warnings = check_flow_paths(job.setup, mesh);
  console.warn(warnings);
  append(warnings, job.warnings);
  return run_with_retries(std::move(job), settings, console, restart, fingerprint, warnings);
}

}  // namespace knmesh
