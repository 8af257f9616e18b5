#pragma once

#include <cmath>
#include <optional>

#include "base/archive.h"
#include "mesh/remap.h"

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
  /// Their standard error, as a share of their size.
  double standard_error = 0;
};

/// `RunSummary::standard_error`, if a flow forgets its past within a time unit.
inline double standard_error_of(double relative_rms, double window) {
  return relative_rms / std::sqrt(std::max(window, 1.0));
}

/// Something that follows a run from step to step. All ranks call it together.
class Callback {
 public:
  Callback() = default;
  Callback(const Callback&) = delete;
  Callback& operator=(const Callback&) = delete;
  virtual ~Callback() = default;

  virtual void after_step() {}
  /// Whether the run may stop before its last step.
  [[nodiscard]] virtual bool is_done() const { return false; }
  /// Follows the solver to a new mesh.
  virtual void carry(const Remap& /*remap*/) {}
  /// Saves or restores all that it remembers.
  virtual void keep(Archive& /*archive*/) {}
  /// Fills in its part of a summary. With `finished`, it first completes its results.
  virtual void sum_up(RunSummary& /*summary*/, bool /*finished*/) {}
};

}  // namespace knmesh
