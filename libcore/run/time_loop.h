#pragma once

#include <functional>
#include <optional>
#include <string>

#include "base/archive.h"
#include "run/statistics.h"
#include "solver/solver.h"

namespace knmesh {

struct RunSummary {
  /// The solver's clock at the end: steps of the coarsest level, and units of length / velocity.
  Index steps = 0;
  double time = 0;
  /// The wall time of the time loop, with its sampling and checks.
  double seconds = 0;
  /// Leaf updates per microsecond of that time.
  double mlups = 0;
  /// The size of the relative change in mass over this run, without what inlets and outlets let
  /// through.
  double mass_drift = 0;
  /// The same for the energy of a gas without outlets.
  std::optional<double> energy_drift;
  /// Whether the flow met `time.steady`, and its last measured change.
  bool converged = false;
  std::optional<double> change;
  /// How many instants went into time means.
  Index samples = 0;
  /// About how far those may be from the means over a long time, as a share of their size.
  double standard_error = 0;
};

/// `RunSummary::standard_error`, if a flow forgets its past within a time unit.
inline double standard_error_of(double relative_rms, double window) {
  return relative_rms / std::sqrt(std::max(window, 1.0));
}

struct RunOptions {
  /// Stop after this many steps of the coarsest level.
  std::optional<Index> most_steps;
  /// Names the run in progress reports. Without it there are none.
  std::string label;
  /// Called after each step.
  std::function<void()> observer = {};
  /// Called by `run_to_end` between steps. It may give the solver a new mesh.
  std::function<std::optional<Remap>()> regrid = {};

  /// Lists what the caller's own objects keep from step to step.
  Keeper keep = {};
  /// What an earlier part of this run has saved. The solver must hold that part's last flow.
  Archive* resume = nullptr;
  /// The step at which a resumed run first began.
  Index first_step = 0;
  /// Asked after each step but the last.
  std::function<bool()> is_due = {};
  /// Called when it is due, and at the end.
  std::function<void(const RunSummary& so_far, const Keeper& keep, bool finished)> save = {};
};

/// What a kind of run does besides its steps.
struct RunTask {
  /// Returns whether to stop.
  std::function<bool()> after_step;
  Keeper keep = {};
  /// Fills in its part of a summary. With `finished`, it first completes its results.
  std::function<void(RunSummary&, bool finished)> sum_up = {};
  /// Whether a resumed run has nothing left to do.
  std::function<bool()> is_done = {};
};

/// The steps of the coarsest level in `duration` units of length / velocity.
Index steps_in(const Case& setup, const Grid& coarsest, double duration);
inline Index steps_in(const Solver& solver, double duration) {
  return steps_in(solver.setup(), solver.mesh().grid(0), duration);
}

/// The steps between samples of a time mean. It is odd, so that modes that change sign at every
/// step average out.
Index sample_stride(const Solver& solver);

/// The step at which a run begins, or began before it was resumed.
inline Index first_step(const Solver& solver, const RunOptions& options) {
  return options.resume != nullptr ? options.first_step : solver.steps();
}

/// Steps until the run has taken `steps`, or its task stops it.
RunSummary advance(Solver& solver, Index steps, const RunOptions& options, const RunTask& task);

/// Runs to `time.end` or until steady, and gathers `statistics` from `time.average_from`. A flow
/// that is steady before then is its own mean.
RunSummary run_to_end(Solver& solver, Statistics& statistics, const RunOptions& options = {});

/// Reasons to doubt what a run on this mesh will give, from its finest level's settings.
std::vector<std::string> cautions(const Case& setup, const Mesh& mesh);

/// About how many bytes a process takes to run the case on this mesh with `run_to_end`.
double run_bytes(const Case& setup, const Mesh& mesh);

}  // namespace knmesh
