#pragma once

#include "base/archive.h"
#include "solver/solver.h"

namespace knmesh {

/// The number of coarsest-level steps between rows of forces, ports and probes. It is odd, so that
/// modes that change sign at every step average out.
Index record_stride(const Solver& solver);

/// So many samples follow the harmonics of a pulse, and its reversals.
inline constexpr int kSamplesInCycle = 128;

/// The steps between those samples. It is very large unless the drive is periodic.
Index cycle_stride(const Solver& solver);

/// Decides when whole fields are sampled for their time averages. A sample costs at least as much
/// as a step, and one step hardly changes the flow. So unless the case sets `time.sample_interval`,
/// an incompressible flow is sampled about once for each cell that it travels.
class SampleClock {
 public:
  /// The window lasts `steps` steps after step `first`. The stride is counted from step `last`.
  SampleClock(const Solver& solver, Index first, Index steps, Index last);
  SampleClock(const Solver& solver, Index first, Index last)
      : SampleClock(solver, first, last - first, last) {}

  [[nodiscard]] bool is_due(Index steps) const {
    return steps > first_ && (last_ - steps) % stride_ == 0;
  }
  [[nodiscard]] bool has_begun() const { return solver_->steps() > first_; }

  /// All samples have equal weight, so a resumed or extended run must keep its stride.
  void serialise(Archive& archive);

 private:
  const Solver* solver_;
  Index first_;
  Index last_;
  Index stride_;
};

}  // namespace knmesh
