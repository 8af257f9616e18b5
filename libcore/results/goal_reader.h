#pragma once

#include "callbacks/recorder.h"
#include "callbacks/wall_shear.h"
#include "results/goal.h"
#include "timeseries/signal.h"

namespace knmesh {

/// Collects the time series of a goal, from the recorded forces and ports or by sampling the flow.
/// All ranks call each method together.
class GoalReader {
 public:
  /// `time_scale` is that of `StoppingCriteria`. The solver and the recorder must outlive it.
  GoalReader(const Solver& solver, Recorder& recorder, Goal goal, double time_scale,
             bool is_cyclic = false);

  /// The number of steps between rows.
  [[nodiscard]] Index stride() const { return stride_; }
  /// Call whenever the solver's steps are a multiple of the stride.
  void sample();
  /// The signal after the time `from`.
  [[nodiscard]] Signal signal(double from);

  /// Call when the solver has a new mesh.
  void follow_mesh();
  /// Call at the end of each cycle of a periodic drive.
  void end_cycle();

  /// `number` is the goal's place among those of the run.
  void serialise(Archive& archive, std::size_t number);

 private:
  [[nodiscard]] bool is_recorded() const { return goal_.of != Goal::kWholeFlow && !walls_; }
  [[nodiscard]] std::vector<double> sample_velocity() const;
  [[nodiscard]] double sample_periodic_duct() const;

  const Solver& solver_;
  Recorder& recorder_;
  Goal goal_;
  Index stride_;
  std::array<Vec, 3> wind_axes_;
  /// The dynamic pressure of a loss coefficient.
  double unit_ = 1;
  /// The points that sample the velocity goal, and their leaves as indices into the whole mesh.
  std::vector<Vec> points_;
  std::vector<Index> leaves_;
  /// The samples of a goal that is not in the records, row by row.
  std::vector<double> samples_;
  std::optional<WallShear> walls_;
  /// The first row of the current cycle.
  Index cycle_start_ = 0;
};

}  // namespace knmesh
