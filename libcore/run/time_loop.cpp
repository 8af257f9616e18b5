#include "run/time_loop.h"

#include <algorithm>
#include <cmath>

#include "base/error.h"
#include "base/progress.h"
#include "base/ranks.h"
#include "base/timings.h"
#include "case/drive.h"
#include "run/bulk_flow.h"
#include "run/convergence.h"
#include "run/diagnostics.h"
#include "run/sampling.h"
#include "run/symmetry.h"
#include "solver/footprint.h"

namespace knmesh {

namespace {

/// Samples the flow from `time.average_from` on. One that is steady before then is its own mean.
/// If an earlier callback changes that time, the means begin again.
class TimeMeans final : public Callback {
 public:
  TimeMeans(const Solver& solver, Statistics& statistics)
      : solver_(solver),
        statistics_(statistics),
        from_(solver.setup().time.average_from),
        clock_(new_clock()) {}

  void after_step() override {
    const timings::Scope scope(Phase::kTimeMeans);
    follow_case();
    if (clock_.is_due(solver_.steps())) statistics_.sample(solver_);
  }

  [[nodiscard]] bool watches(Index steps) const override { return clock_.is_due(steps); }

  void carry(const Remap& remap) override { statistics_.carry(remap); }

  void keep(Archive& archive) override {
    follow_case();
    if (!clock_.has_begun()) return;
    clock_.keep(archive);
    statistics_.keep(archive, solver_);
  }

  void sum_up(RunSummary& summary, bool finished) override {
    if (summary.converged && from_ && statistics_.samples() == 0) statistics_.sample(solver_);
    summary.samples = statistics_.samples();
    if (finished && summary.samples > 1)
      summary.standard_error = standard_error_of(statistics_.relative_rms(solver_.own()),
                                                 solver_.time() - from_.value_or(0));
  }

 private:
  [[nodiscard]] SampleClock new_clock() const {
    const double end = solver_.setup().time.end;
    return {solver_, steps_in(solver_, from_.value_or(end)), steps_in(solver_, end)};
  }

  void follow_case() {
    if (from_ == solver_.setup().time.average_from) return;
    from_ = solver_.setup().time.average_from;
    clock_ = new_clock();
    statistics_ = {};
  }

  const Solver& solver_;
  Statistics& statistics_;
  std::optional<double> from_;
  SampleClock clock_;
};

}  // namespace

Index steps_in(const Case& setup, const Grid& coarsest, double duration) {
  const double steps =
      duration / (LatticeUnits(setup, coarsest.spacing).time_step / setup.time_unit());
  if (steps > 1e15)
    throw InputError(
        "a duration of {:g} would take {:.3g} time steps, which is too many; check the times in "
        "[time] and model.lattice_velocity",
        duration, steps);
  return std::llround(steps);
}

RunSummary advance(Solver& solver, Index steps, const RunOptions& options) {
  const Index end = first_step(solver, options) + steps;
  const Index last = end - steps + std::min(steps, options.most_steps.value_or(steps));
  if (options.resume != nullptr && solver.steps() > last) {
    throw InputError(
        "the run to resume is at step {} already, but this command would stop at step {}; ask for "
        "a longer run, or omit --resume",
        solver.steps(), last);
  }
  RunDiagnostics diagnostics(solver, first_step(solver, options));
  const Keeper keep = [&](Archive& archive) {
    diagnostics.keep(archive);
    solver.keep(archive);
    for (Callback* callback : options.callbacks) callback->keep(archive);
  };
  const auto save = [&](bool finished) {
    const timings::Scope scope(Phase::kOutput);
    diagnostics.stop_clock();
    solver.check();
    RunSummary summary = diagnostics.summary();
    for (Callback* callback : options.callbacks) callback->sum_up(summary, finished);
    if (options.saver != nullptr) options.saver->save(summary, keep, finished);
    diagnostics.start_clock();
    return summary;
  };
  const auto is_done = [&] { return std::ranges::any_of(options.callbacks, &Callback::is_done); };
  const auto regrid = [&] {
    const timings::Scope scope(Phase::kRegridding);
    const std::optional<Remap> remap = options.regrid();
    if (!remap) return;
    for (Callback* callback : options.callbacks) callback->carry(*remap);
  };
  if (options.resume != nullptr) keep(*options.resume);

  Progress progress(options.label, !options.label.empty() && ranks::is_first());
  const Index begin = solver.steps();
  diagnostics.start_clock();
  for (bool done = is_done(); !done && solver.steps() < last;) {
    const std::span<double> votes =
        options.saver != nullptr ? options.saver->vote() : std::span<double>();
    const Index next = solver.steps() + 1;
    const bool twice = solver.takes_pairs() && next < last && !options.regrid &&
                       std::ranges::none_of(options.callbacks, [&](const Callback* one) {
                         return one->watches(next);
                       });
    twice ? solver.step_twice(votes) : solver.step(votes);
    for (Index step = next; step <= solver.steps(); ++step) diagnostics.add_step();
    for (Callback* callback : options.callbacks) callback->after_step();
    done = is_done();
    if (!done && solver.steps() < end && options.regrid) regrid();
    progress.update(static_cast<double>(solver.steps() - begin) / static_cast<double>(last - begin),
                    solver.time(), diagnostics.mlups());
    if (done || solver.steps() == last || options.saver == nullptr || !options.saver->is_due())
      continue;
    progress.clear();
    save(false);
  }
  progress.clear();
  return save(true);
}

RunSummary run_to_end(Solver& solver, Statistics& statistics, RunOptions options) {
  const TimeSettings& time = solver.setup().time;
  std::optional<ConvergenceMonitor> monitor;
  SymmetryBreaker breaker(solver);
  options.callbacks.push_back(&breaker);
  if (time.steady) options.callbacks.push_back(&monitor.emplace(solver, *time.steady));
  TimeMeans means(solver, statistics);
  options.callbacks.push_back(&means);
  std::optional<BulkFlow> bulk;
  if (is_force_driven(solver.setup()))
    options.callbacks.push_back(&bulk.emplace(solver, statistics, steps_in(solver, time.end)));
  return advance(solver, steps_in(solver, time.end) - first_step(solver, options), options);
}

double run_bytes(const Case& setup, const Mesh& mesh) {
  constexpr double kProgramBytes = 25e6;
  constexpr double kFileBufferBytes = 3e5;  // For each population.
  const int per_cell = (setup.time.steady ? ConvergenceMonitor::bytes_per_cell(setup) : 0) +
                       (setup.time.average_from ? Statistics::bytes_per_cell(setup) : 0);
  return kProgramBytes + kFileBufferBytes * populations_per_cell(setup.model) +
         solver_bytes(setup, mesh) + static_cast<double>(per_cell * mesh.cells());
}

}  // namespace knmesh
