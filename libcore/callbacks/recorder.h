#pragma once

#include <vector>

#include "callbacks/callback.h"
#include "callbacks/probe_reader.h"
#include "callbacks/records.h"
#include "callbacks/static_loads.h"

namespace knmesh {

/// Records the loads on the bodies, the flow through the inlets and outlets, and the point probes,
/// every `time.sample_interval`.
class Recorder final : public Callback {
 public:
  explicit Recorder(const Solver& solver);

  void after_step() override;
  [[nodiscard]] bool watches(Index /*steps*/) const override {
    return !forces_.empty() || !open_.empty() || probes_.probes() > 0;
  }
  void remap(const Remap& remap) override;
  void serialise(Archive& archive) override;

  /// All ranks. The last row is that of the current step.
  [[nodiscard]] Records records();

 private:
  /// The load on each wall patch, summed over `steps` steps.
  struct PatchSums {
    std::vector<Load> loads;
    Index steps = 0;
  };

  /// Appends a row to every table except those of the probes.
  void add_row(Records& records) const;
  void measure_ports();
  void clear_sums();
  void read_loads();
  void add_patch_loads(PatchSums& sums, double from);
  [[nodiscard]] std::vector<std::vector<Load>> means_of(const PatchSums& sums) const;

  const Solver& solver_;
  std::vector<OpenPatch> open_;
  Index stride_;
  ProbeReader probes_;
  StaticLoads static_loads_;
  /// Sums over the steps since the last row. `torque_steps_` is the smaller count after resuming
  /// from a file that has no torques or ports.
  Index steps_ = 0;
  Index torque_steps_ = 0;
  std::vector<Vec> forces_;
  std::vector<Vec> torques_;
  /// Their pressures are relative to `FlowDomain::pressure_datum`.
  std::vector<Throughflow> flows_;
  /// The raw loads on the wall patches in up to four earlier steps, oldest first, and the filtered
  /// loads in this step.
  std::vector<Load> last_loads_;
  std::vector<Load> loads_;
  /// The sums behind `Records::patch_loads` and `Records::late_patch_loads`.
  PatchSums patches_;
  PatchSums late_patches_;
  Records records_;
};

}  // namespace knmesh
