#include "run/time_loop.h"

#include <algorithm>

#include "base/memory.h"
#include "base/progress.h"
#include "base/ranks.h"
#include "base/timings.h"
#include "callbacks/bulk_flow.h"
#include "callbacks/extrapolator.h"
#include "callbacks/sensing.h"
#include "callbacks/steady_monitor.h"
#include "callbacks/symmetry_breaker.h"
#include "case/drive.h"
#include "run/diagnostics.h"
#include "settings/run_length.h"
#include "solver/footprint.h"

namespace knmesh {

RunSummary advance(Solver& solver, Index steps, const RunOptions& options) {
  const Index end = first_step(solver, options) + steps;
  const Index last = end - steps + std::min(steps, options.most_steps.value_or(steps));
  RunDiagnostics diagnostics(solver, first_step(solver, options));
  const Serialiser serialise = [&](Archive& archive) {
    diagnostics.serialise(archive);
    solver.serialise(archive);
    for (Callback* callback : options.callbacks) callback->serialise(archive);
  };
  const auto save = [&](bool finished) {
    const timings::Scope scope(Phase::kOutput);
    diagnostics.stop_clock();
    solver.check();
    RunSummary summary = diagnostics.summary();
    for (Callback* callback : options.callbacks) callback->summarise(summary, finished);
    if (options.saver != nullptr) options.saver->save(summary, serialise, finished);
    diagnostics.start_clock();
    return summary;
  };
  const auto is_done = [&] { return std::ranges::any_of(options.callbacks, &Callback::is_done); };
  const auto regrid = [&] {
    const timings::Scope scope(Phase::kRegridding);
    const std::optional<Remap> remap = options.regrid();
    if (!remap) return;
    for (Callback* callback : options.callbacks) callback->remap(*remap);
  };
  if (options.resume != nullptr) serialise(*options.resume);

  Progress progress(options.label, !options.label.empty() && ranks::is_first());
  const Index begin = solver.steps();
  diagnostics.start_clock();
  for (bool done = is_done(); !done && solver.steps() < last;) {
    for (Callback* callback : options.callbacks) callback->before_step();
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
                    solver.setup().units().time(solver.time()), diagnostics.mlups());
    if (done || solver.steps() == last || options.saver == nullptr || !options.saver->is_due())
      continue;
    progress.clear();
    save(false);
  }
  progress.clear();
  return save(true);
}

RunSummary run_to_end(Solver& solver, TimeAverages& statistics, RunOptions options) {
  const TimeSettings& time = solver.setup().time;
  std::optional<SteadyMonitor> monitor;
  SymmetryBreaker breaker(solver);
  options.callbacks.push_back(&breaker);
  if (time.steady) options.callbacks.push_back(&monitor.emplace(solver, *time.steady));
  const auto averaging = averaging_callback(solver, statistics, options.walls);
  options.callbacks.push_back(averaging.get());
  std::optional<BulkFlow> bulk;
  if (is_force_driven(solver.setup()))
    options.callbacks.push_back(&bulk.emplace(solver, statistics, steps_in(solver, time.end)));
  return advance(solver, steps_in(solver, time.end) - first_step(solver, options), options);
}

double run_bytes(const Case& setup, const Mesh& mesh) {
  constexpr double kProgramBytes = 25e6;
  constexpr double kFileBufferBytes = 3e5;  // For each population.
  const int per_cell =
      (setup.time.steady ? SteadyMonitor::bytes_per_cell(setup) : 0) +
      (setup.time.average_from || is_cyclic(setup) ? TimeAverages::bytes_per_cell(setup) : 0) +
      (setup.time.accelerate ? Extrapolator::bytes_per_cell(setup) : 0);
  // A point's stencil has about 50 cells in 3D, and it has 6 of them to itself.
  const double per_point = setup.dimension == 3 ? 1700 : 900;
  const double walls =
      setup.time.average_from || is_cyclic(setup) ? per_point * wall_points(setup, mesh) : 0;
  return kProgramBytes + walls + kFileBufferBytes * populations_per_cell(setup.model) +
         solver_bytes(setup, mesh) + static_cast<double>(per_cell * mesh.cells());
}

bool is_small(const Mesh& mesh) {
  // This is for an extrapolated run in double precision, with a wall function on every cell, and
  // three ghost cells for each.
  constexpr double kMostBytesPerCell = 4e3;
  constexpr double kMostOtherBytes = 1e8;
  return 2 * (kMostOtherBytes + kMostBytesPerCell * static_cast<double>(mesh.cells())) <
         memory_limit();
}

RunSummary run_sensing(Solver& solver, SensorAverage& sensors, RunOptions options) {
  const Index window = steps_in(solver, solver.setup().time.average);
  const Index steps = std::min(window, options.most_steps.value_or(window));
  const auto sensing = sensing_callback(solver, sensors, first_step(solver, options), steps);
  options.callbacks.push_back(sensing.get());
  solver.sum_knudsen(true);
  const RunSummary summary = advance(solver, steps, options);
  solver.sum_knudsen(false);
  return summary;
}

}  // namespace knmesh
