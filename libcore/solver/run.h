#pragma once

#include <functional>
#include <optional>
#include <string>

#include "solver/solver.h"
#include "solver/statistics.h"

namespace knmesh {

struct RunOptions {
  /// Stop after this many steps of the coarsest level.
  std::optional<Index> most_steps;
  /// Names the run in progress reports. Without it there are none.
  std::string label;
  /// Called after each step.
  std::function<void()> observer = {};
  /// Called by `run_to_end` between steps. It may give the solver a new mesh.
  std::function<std::optional<Remap>()> regrid = {};
};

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
  /// Whether the flow met `time.steady`, and its last measured change.
  bool converged = false;
  std::optional<double> change;
  /// How many instants went into time means.
  Index samples = 0;
};

/// The steps of the coarsest level in `duration` units of length / velocity.
Index steps_in(const Solver& solver, double duration);

/// The steps between samples of a time mean. It is odd, so that modes that change sign at every
/// step average out.
Index sample_stride(const Solver& solver);

/// Takes up to `steps` steps, and stops early when `after_step` returns true.
RunSummary advance(Solver& solver, Index steps, const RunOptions& options,
                   const std::function<bool()>& after_step);

/// Runs to `time.end` or until steady, and gathers `statistics` from `time.average_from`. A flow
/// that is steady before then is its own mean.
RunSummary run_to_end(Solver& solver, Statistics& statistics, const RunOptions& options = {});

/// Reasons to doubt what this solver will give, from its finest level's settings.
std::vector<std::string> cautions(const Solver& solver);

/// About how many bytes a process takes to run the case on this mesh with `run_to_end`.
double run_bytes(const Case& flow, const Mesh& mesh);

}  // namespace knmesh
