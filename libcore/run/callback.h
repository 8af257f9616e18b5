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
  /// The mean rates at which the global mass correction, and that on the wall of the worst body,
  /// took mass back. They are shares of the flow at `flow.velocity` through a square of
  /// `flow.length`.
  std::optional<double> mass_correction;
  std::optional<double> body_leak;
  /// The greatest speed at the end, over the lattice's speed of sound.
  std::optional<double> peak_mach_number;
  /// Whether the flow met `time.steady`, and its last measured change.
  bool converged = false;
  std::optional<double> change;
  /// Whether that is greater than it was two checks before.
  bool change_is_rising = false;
  /// When a symmetric wake was perturbed.
  std::optional<double> perturbed_at;
  /// Of a periodic flow under a force: the mean over the whole domain, solids included, in the
  /// case's units; and by what share it changed over the last tenth of the run.
  std::optional<Vec> mean_velocity;
  double mean_velocity_change = 0;
  /// The acceleration that has held `flow.bulk_velocity`: its time mean with the standard error of
  /// that along the flow, or else its last value.
  std::optional<Vec> force;
  std::optional<double> force_error;
  /// How many instants went into time means.
  Index samples = 0;
  /// Their standard error, as a share of their size.
  double standard_error = 0;
};

/// The numbers that not every run has, by their names in files and in JSON.
inline constexpr std::array<std::pair<const char*, std::optional<double> RunSummary::*>, 7>
    kOptionalResults{{{"energy_drift", &RunSummary::energy_drift},
                      {"mass_correction", &RunSummary::mass_correction},
                      {"body_leak", &RunSummary::body_leak},
                      {"peak_mach_number", &RunSummary::peak_mach_number},
                      {"change", &RunSummary::change},
                      {"perturbed_at", &RunSummary::perturbed_at},
                      {"force_error", &RunSummary::force_error}}};

/// Likewise the vectors.
inline constexpr std::array<std::pair<const char*, std::optional<Vec> RunSummary::*>, 2>
    kOptionalVectors{
        {{"mean_velocity", &RunSummary::mean_velocity}, {"force", &RunSummary::force}}};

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
  /// Whether `after_step` must be called once the solver has taken so many steps. If none must, the
  /// solver may take the next step at once.
  [[nodiscard]] virtual bool watches(Index /*steps*/) const { return true; }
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
