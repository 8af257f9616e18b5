#include "simulation/simulation.h"

#include "analysis/recorder.h"
#include "base/fingerprint.h"
#include "base/memory.h"
#include "base/ranks.h"
#include "base/text.h"
#include "base/timings.h"
#include "io/atomic_file.h"
#include "io/state.h"
#include "refine/adapter.h"
#include "run/cautions.h"
#include "run/flow_paths.h"
#include "sensor/sensing.h"
#include "simulation/checkpoints.h"
#include "simulation/estimate.h"
#include "simulation/verdicts.h"

namespace knmesh {
namespace {

/// All ranks. What a run comes from, besides the text of its case.
double origin_of(const Job& job) {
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

std::string describe_port(const Case& setup, const Port& port) {
  const CrossSection& section = *port.section;
  return fmt::format("{} '{}' on '{}': at {}, area {:.4g}, facing {}",
                     port.is_inlet ? "inlet" : "outlet", port.name, setup.bodies[port.body].name,
                     setup.place(section.centre()), section.area(),
                     section.is_flat() ? format_point(section.normal(), setup.dimension, 1e3)
                                       : "several directions");
}

/// A job under way: the solver, and all that follows it.
class Simulation final : public RunSaver {
 public:
  Simulation(const Job& job, const JobSettings& settings, const Console& console,
             const std::optional<Reader>& earlier, double origin)
      : job_(job),
        settings_(settings),
        console_(console),
        origin_(origin),
        checkpoints_(settings, console),
        solver_(job.setup, earlier ? earlier->mesh() : job.mesh),
        recorder_(solver_) {
    console.note(describe_run(solver_));
    if (ranks::count() > 1)
      console.note(fmt::format("{} MPI ranks of {} thread{}", ranks::count(), thread_count(),
                               thread_count() == 1 ? "" : "s"));
    for (const Warning& caution : cautions(job.setup, solver_.mesh())) console.warn(caution);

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
    } else if (adapter_) {
      adapter_->begin([&] { job.start(solver_); });
    } else {
      job.start(solver_);
      if (job.is_sensing()) {
        for (const Warning& doubt : doubts_about_start(job, solver_)) console.warn(doubt);
      }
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
    if (job_.stopping_rule) {
      stopping_rule_ = job_.stopping_rule(solver_, recorder_);
      options.callbacks.push_back(stopping_rule_.get());
    }
    if (state_) options.resume = &*state_;
    if (job_.is_sensing()) options.first_step = job_.inputs[0]->summary().steps;
    checkpoints_.begin();
    const RunSummary summary =
        completed(job_.is_sensing() ? run_sensing(solver_, sensors_.emplace(solver_), options)
                                    : run_to_end(solver_, statistics_, options));
    for (const Warning& warning : verdicts(job_, settings_, solver_, summary, records_))
      console_.warn(warning);
    return {solver_.mesh(), summary, std::move(records_),
            adapter_ ? std::optional(adapter_->history()) : std::nullopt,
            solver_.density_corrected()};
  }

  std::span<double> vote() override { return checkpoints_.vote(); }
  [[nodiscard]] bool is_due() const override { return checkpoints_.is_due(); }

  void save(const RunSummary& so_far, const Keeper& keep, bool finished) override {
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
    write(file, so_far, keep);
    finished ? checkpoints_.remove() : checkpoints_.written(solver_);
  }

 private:
  /// Sensing goes on from a flow that has converged or not.
  [[nodiscard]] RunSummary completed(RunSummary summary) const {
    if (!job_.is_sensing()) return summary;
    const RunSummary earlier = job_.inputs[0]->summary();
    summary.converged = earlier.converged && !settings_.changes_physics;
    summary.perturbed_at = earlier.perturbed_at;
    return summary;
  }

  void write(Writer& file, const RunSummary& summary, const Keeper& keep) {
    records_ = recorder_.records();
    file.add_run(solver_, completed(summary), records_);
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

  const Job& job_;
  const JobSettings& settings_;
  const Console& console_;
  double origin_;
  Checkpoints checkpoints_;
  History history_;
  Solver solver_;
  Recorder recorder_;
  /// As last written.
  Records records_;
  Statistics statistics_;
  std::optional<SensorAverage> sensors_;
  std::optional<Adapter> adapter_;
  std::unique_ptr<Callback> stopping_rule_;
  std::optional<StateReader> state_;
};

}  // namespace

JobResult simulate(const Job& job, const JobSettings& settings, const Console& console) {
  const timings::Scope scope(Phase::kSetUp);
  const double origin = origin_of(job);
  const std::optional<Reader> earlier = find_earlier_run(job, settings, console, origin);
  const Mesh& mesh = earlier ? earlier->mesh() : job.mesh;
  require_memory(ranks::share_on_machine() * job_bytes(job, mesh), "this run");
  if (ranks::is_first()) {
    for (const std::filesystem::path& name : {settings.checkpoint(), settings.output})
      AtomicFile::remove_leftovers(name);
    require_disk_space(job, mesh, settings.output);
    if (const auto warning = lack_of_disk_space(job, mesh, settings.output)) console.warn(*warning);
  }
  for (const Port& port : job.setup.ports) console.note(describe_port(job.setup, port));
  for (const Warning& warning : check_flow_paths(job.setup, mesh)) console.warn(warning);
  return Simulation(job, settings, console, earlier, origin).run();
}

}  // namespace knmesh
