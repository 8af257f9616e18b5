#include "ladder/error_bar.h"

#include <cmath>

#include "case/units.h"
#include "ladder/goal.h"
#include "ladder/grid_convergence.h"

namespace knmesh {
namespace {

bool is_field(const LadderRecord& record) {
  return record.goal == name_of(GoalKind::kVelocity, kGoalNames);
}

/// The rungs' values without their error of compressibility, which would else pass for one of the
/// mesh where the lattice velocity changes. A field's value is the sum of its changes.
std::vector<GridValue> grid_values(const LadderRecord& record, int last) {
  const double slope = measured_mach_slope(record, last).value_or(0);
  const Regime regime = record.rungs[last].settling.regime;
  std::vector<GridValue> values;
  double changes = 0;
  for (int k = last + 1 - family_size(record, last); k <= last; ++k) {
    const Rung& rung = record.rungs[k];
    changes += rung.change;
    values.push_back(
        {rung.plan.resolution(),
         is_field(record)
             ? changes
             : rung.settling.value - slope * mach_factor(regime, rung.plan.lattice_velocity),
         rung.settling.error()});
  }
  return values;
}

}  // namespace

std::optional<double> measured_mach_slope(const LadderRecord& record, int rung) {
  const Regime regime = record.rungs[rung].settling.regime;
  std::optional<double> slope;
  for (const MachTrial& trial : record.mach_trials) {
    if (record.rungs[trial.rung].settling.regime != regime) continue;
    // Later trials are at lower speeds, where the lattice's own dissipation grows. A steeper slope
    // there is an error of the mesh, and to slow down for it would make it worse.
    if (!slope || regime != Regime::kPeriodic || std::abs(trial.slope) < std::abs(*slope))
      slope = trial.slope;
  }
  return slope;
}

double compressibility_error(const LadderRecord& record, int rung, double lattice_velocity) {
  const Rung& run = record.rungs[rung];
  const Regime regime = run.settling.regime;
  const std::optional<double> measured = measured_mach_slope(record, rung);
  if (!measured) return run.scale * square(lattice_velocity) / kSoundSpeedSquared / 4;
  double slope = std::abs(*measured);
  // At a given instant the error depends on the phase of the sound, so one trial may miss it.
  for (const MachTrial& trial : record.mach_trials) {
    if (regime == Regime::kTransient) slope = std::max(slope, std::abs(trial.slope));
  }
  return slope * mach_factor(regime, lattice_velocity);
}

int family_size(const LadderRecord& record, int rung) {
  int first = rung;
  for (; first > 0; --first) {
    const RungPlan& coarser = record.rungs[first - 1].plan;
    const RungPlan& finer = record.rungs[first].plan;
    if (coarser.base > finer.base || (coarser.levels > 1 && finer.levels == 1)) break;
  }
  return rung + 1 - first;
}

Answer answer_at(const LadderRecord& record, int rung) {
  const Rung& last = record.rungs[rung];
  const GridError grid = grid_error(grid_values(record, rung));
  return {.rung = rung,
          .value = last.settling.value,
          // One mesh says nothing of its own error.
          .discretisation = std::isfinite(grid.error) ? grid.error : last.scale,
          .averaging = last.settling.averaging,
          .unfinished = last.settling.unfinished,
          .compressibility = compressibility_error(record, rung, last.plan.lattice_velocity),
          .convergence = grid.convergence,
          .order = grid.order,
          .extrapolated = is_field(record) ? std::nullopt : grid.limit};
}

Answer best_answer(const LadderRecord& record) {
  const int last = static_cast<int>(record.rungs.size()) - 1;
  const Answer answer = answer_at(record, last);
  if (last == 0 || !record.rungs[last].is_cut_short) return answer;
  const Answer before = answer_at(record, last - 1);
  const bool says_nothing = answer.unfinished + answer.averaging > before.error();
  return says_nothing ? before : answer;
}

}  // namespace knmesh
