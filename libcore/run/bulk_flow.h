#pragma once

#include <optional>

#include "run/callback.h"
#include "run/statistics.h"

namespace knmesh {

/// Whether a force drives an incompressible fluid along a periodic axis.
bool is_force_driven(const Case& setup);

/// Darcy's permeability for that mean velocity. There is none without walls, or if the force
/// changes.
std::optional<double> permeability(const Case& setup, const Vec& mean_velocity);

/// Finds the mean velocity of such a flow, from its time means if it has any.
class BulkFlow final : public Callback {
 public:
  BulkFlow(const Solver& solver, const Statistics& statistics, Index last_step)
      : solver_(solver), statistics_(statistics), earlier_step_(last_step - last_step / 20 * 2) {}

  void after_step() override;
  [[nodiscard]] bool watches(Index steps) const override { return steps == earlier_step_; }
  void keep(Archive& archive) override;
  void sum_up(RunSummary& summary, bool finished) override;

 private:
  const Solver& solver_;
  const Statistics& statistics_;
  /// A tenth of the run before its end, and the size of the mean velocity then, or else -1.
  Index earlier_step_;
  double earlier_ = -1;
};

}  // namespace knmesh
