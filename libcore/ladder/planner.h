#pragma once

#include "ladder/problem.h"
#include "ladder/record.h"

namespace knmesh {

/// What a rung is expected to take.
struct Forecast {
  double cells;
  double seconds;
};

/// Chooses each rung's mesh and lattice velocity from what the rungs before it have found.
class Planner {
 public:
  /// It refers to its arguments, and follows the record as that grows.
  Planner(const Problem& problem, const Scales& scales, const LadderRecord& record)
      : problem_(problem), scales_(scales), record_(record) {}

  [[nodiscard]] RungPlan first() const;

  /// The resolution at which the tolerance should be met.
  [[nodiscard]] double needed_resolution() const;
  /// The rung that leads there at the least cost, with no more than this resolution. There is none
  /// if that leaves no room for a mesh that is finer enough than the last.
  [[nodiscard]] std::optional<RungPlan> next(double most_resolution) const;
  /// The uniform grid in the place of a plan.
  [[nodiscard]] RungPlan made_uniform(const RungPlan& plan) const;

  /// The error of discretisation that a mesh is likely to have, as a share of the goal's scale.
  [[nodiscard]] double expected_error(double resolution) const;
  [[nodiscard]] Forecast forecast(double resolution) const;
  /// The highest resolution whose forecast is within these limits.
  [[nodiscard]] double affordable_resolution(const Forecast& limits) const;

  /// The rung to run again at another lattice velocity before the next, if that is worth its cost.
  [[nodiscard]] std::optional<MachTrial> mach_trial(double next_resolution) const;

 private:
  [[nodiscard]] bool is_uniform() const;
  [[nodiscard]] std::optional<RungPlan> nearest(double resolution, const Interval& allowed) const;
  [[nodiscard]] bool is_slope_confirmed() const;
  [[nodiscard]] double likely_error() const;
  [[nodiscard]] bool can_try_mach() const;
  [[nodiscard]] double allowed_compressibility() const;
  [[nodiscard]] double most_lattice_velocity(double resolution) const;
  [[nodiscard]] double lattice_velocity(double resolution) const;

  const Problem& problem_;
  const Scales& scales_;
  const LadderRecord& record_;
};

}  // namespace knmesh
