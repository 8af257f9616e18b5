#pragma once

#include <array>
#include <vector>

#include "base/archive.h"
#include "callbacks/callback.h"
#include "callbacks/wall_shear.h"
#include "mesh/field.h"
#include "solver/solver.h"

namespace knmesh {

/// The time averages of velocity and pressure, the rms of the velocity fluctuations and, with
/// `time.reynolds_stresses`, their covariances.
class TimeAverages {
 public:
  static int bytes_per_cell(const Case& setup);

  /// Adds the solver's current flow as a sample.
  void sample(const Solver& solver);

  void remap(const Remap& remap);
  void serialise(Archive& archive, const Solver& solver);

  [[nodiscard]] Index samples() const { return samples_; }
  /// All ranks. The L2 norm of the velocity fluctuations, divided by that of the velocity.
  [[nodiscard]] double relative_rms(const OwnLeaves& own) const;

  /// Views of this object named mean_velocity, mean_pressure, rms_velocity and reynolds_stress. The
  /// list is empty if there are no samples.
  [[nodiscard]] std::vector<LazyField> fields() const;

 private:
  void allocate(const Solver& solver);

  int dimension_ = 0;
  Index samples_ = 0;
  std::array<std::vector<double>, 3> mean_velocity_;
  std::vector<double> mean_pressure_;
  /// The sums of products of fluctuations (Welford's algorithm), in the order of `stress_axes`.
  /// Without Reynolds stresses, only the squares are kept.
  int products_ = 0;
  std::array<std::vector<double>, 6> deviations_;
};

/// Adds samples to the `averages`, and to any `walls`, from `time.average_from` on.
std::unique_ptr<Callback> averaging_callback(const Solver& solver, TimeAverages& averages,
                                             WallShear* walls);

}  // namespace knmesh
