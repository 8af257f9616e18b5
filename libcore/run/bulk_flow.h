#pragma once

#include <optional>

#include "run/callback.h"
#include "run/statistics.h"

namespace knmesh {

/// Darcy's permeability for that mean velocity, under the case's force or the one that has held its
/// bulk velocity. There is none without walls, in a large-eddy simulation, or if the force changes.
std::optional<double> permeability(const Case& setup, const Vec& mean_velocity,
                                   const std::optional<Vec>& holding_force = {});

/// Finds the mean velocity of such a flow, from its time means if it has any, and likewise the
/// force that holds a bulk velocity.
class BulkFlow final : public Callback {
 public:
  BulkFlow(const Solver& solver, const Statistics& statistics, Index last_step)
      : solver_(solver), statistics_(statistics), earlier_step_(last_step - last_step / 20 * 2) {}

  void after_step() override;
  [[nodiscard]] bool watches(Index steps) const override;
  void keep(Archive& archive) override;
  void sum_up(RunSummary& summary, bool finished) override;

 private:
  [[nodiscard]] bool ends_interval(Index steps) const;
  void add_force(const BulkForce& control, RunSummary& summary) const;

  const Solver& solver_;
  const Statistics& statistics_;
  /// A tenth of the run before its end, and the size of the mean velocity then, or else -1.
  Index earlier_step_;
  double earlier_ = -1;
  /// `BulkForce::drag` of each interval since `time.average_from`.
  std::vector<Vec> drags_;
};

}  // namespace knmesh
