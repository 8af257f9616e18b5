#pragma once

#include "base/error.h"
#include "callbacks/callback.h"
#include "solver/fields.h"

namespace knmesh {

/// A local peak does less harm than a whole wall at the same speed, so its limit is above 0.3.
inline constexpr double kMostLocalMachNumber = 0.35;

/// Throws a `TooFastError` if the flow anywhere exceeds `kMostLocalMachNumber`. It looks once in
/// every time unit.
class SpeedGuard final : public Callback {
 public:
  class TooFastError : public RunError {
   public:
    using RunError::RunError;
  };

  explicit SpeedGuard(const Solver& solver)
      : solver_(solver), interval_(2 * std::max<Index>(std::lround(0.5 / solver.time_step()), 1)) {}

  [[nodiscard]] bool watches(Index steps) const override { return steps % interval_ == 0; }

  void after_step() override {
    if (!watches(solver_.steps())) return;
    if (const double mach = peak_mach_number(solver_); mach > kMostLocalMachNumber)
      throw TooFastError("the flow reached Mach {:.2g} at t = {:.3g}", mach, solver_.time());
  }

 private:
  const Solver& solver_;
  Index interval_;
};

}  // namespace knmesh
