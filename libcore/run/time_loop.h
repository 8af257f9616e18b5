#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "base/archive.h"
#include "callbacks/callback.h"
#include "callbacks/time_averages.h"
#include "sensor/sensors.h"
#include "solver/solver.h"

namespace knmesh {

/// Writes a run to files: at its end, and whenever the ranks agree that a checkpoint is due.
class RunSaver {
 public:
  RunSaver() = default;
  RunSaver(const RunSaver&) = delete;
  RunSaver& operator=(const RunSaver&) = delete;
  virtual ~RunSaver() = default;

  /// This rank's votes for a checkpoint. The next step sums them in place over all ranks.
  virtual std::span<double> vote() = 0;
  [[nodiscard]] virtual bool is_due() const = 0;
  virtual void save(const RunSummary& so_far, const Serialiser& serialise, bool finished) = 0;
};

struct RunOptions {
  /// Stop after this many steps of the coarsest level.
  std::optional<Index> most_steps = {};
  /// The run's name in progress reports. If it is empty, no progress is shown.
  std::string label = {};
  /// The callbacks are called in this order.
  std::vector<Callback*> callbacks = {};
  /// Called between steps. It may give the solver a new mesh.
  std::function<std::optional<Remap>()> regrid = {};
  RunSaver* saver = nullptr;
  /// This is sampled with the time averages.
  WallShear* walls = nullptr;
  /// The saved state to resume from. The solver must already hold the flow that was saved with it.
  Archive* resume = nullptr;
  /// The step at which a resumed run first began.
  Index first_step = 0;
};

/// The step at which a run begins, or began before it was resumed.
inline Index first_step(const Solver& solver, const RunOptions& options) {
  return options.resume != nullptr ? options.first_step : solver.steps();
}

/// Steps until the run has taken `steps`, or a callback is done.
RunSummary advance(Solver& solver, Index steps, const RunOptions& options = {});

/// Runs to `time.end` or until steady, and gathers `statistics` from `time.average_from`. A flow
/// that is steady before then is sampled once.
RunSummary run_to_end(Solver& solver, TimeAverages& statistics, RunOptions options = {});

/// Estimates the memory that a process needs to run the case on this mesh with `run_to_end`.
double run_bytes(const Case& setup, const Mesh& mesh);
/// Whether any run on the mesh fits in memory twice over, which is much quicker to tell.
bool is_small(const Mesh& mesh);

/// Continues the run for `time.average`. The Knudsen sensor is sampled at every step of the
/// coarsest level, and the others by a `SampleClock`. A window of 0 gives instantaneous values.
RunSummary run_sensing(Solver& solver, SensorAverage& sensors, RunOptions options = {});

}  // namespace knmesh
