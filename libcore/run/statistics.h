#pragma once

#include <array>
#include <vector>

#include "base/archive.h"
#include "mesh/field.h"
#include "solver/solver.h"

namespace knmesh {

/// Time means of the velocity and the pressure, and the rms of the velocity about its mean.
class Statistics {
 public:
  static constexpr int bytes_per_cell(int dimension) { return 8 * (2 * dimension + 1); }

  /// Takes the solver's present flow as one more sample.
  void sample(const Solver& solver);

  /// Follows the solver to a new mesh.
  void carry(const Remap& remap);
  void keep(Archive& archive, const Leaves& own);

  [[nodiscard]] Index samples() const { return samples_; }
  /// All ranks. The L2 norm of the velocity's rms over that of the velocity.
  [[nodiscard]] double relative_rms(const OwnLeaves& own) const;

  /// mean_velocity, mean_pressure and rms_velocity, as views of this object; none without samples.
  [[nodiscard]] std::vector<LazyField> fields() const;

 private:
  void allocate(const Leaves& own);

  int dimension_ = 0;
  Index samples_ = 0;
  /// By axis.
  std::array<std::vector<double>, 3> mean_velocity_;
  std::vector<double> mean_pressure_;
  /// Sums of squared deviations, by Welford's update.
  std::array<std::vector<double>, 3> deviations_;
};

}  // namespace knmesh
