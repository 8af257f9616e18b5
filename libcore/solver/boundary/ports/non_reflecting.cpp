#include "solver/boundary/ports/non_reflecting.h"

#include <cmath>

namespace knmesh {
namespace {

/// The outlets' area is 3 * weight, and a shift s itself brings in s * weight. So with the speed of
/// sound c, c * s = -(inflow + s * weight) / (3 * weight).
double impedance_shift(double inflow, double weight) {
  return -inflow / (weight * (1 + 3 * std::sqrt(kSoundSpeedSquared)));
}

}  // namespace

std::vector<OutletShift> outlet_shifts(std::span<const OutletSums> outlets, double inflow) {
  std::vector<OutletShift> shifts(outlets.size());
  double weight = 0;
  for (const OutletSums& outlet : outlets) {
    weight += outlet.weight;
    inflow += outlet.deficit;
  }
  if (weight == 0) return shifts;
  const double common = impedance_shift(inflow, weight);
  for (std::size_t k = 0; k < outlets.size(); ++k) {
    const OutletSums& outlet = outlets[k];
    if (outlet.zero_gradient && outlet.weight > 0) {
      shifts[k].per_cell = (outlet.deficit + common * outlet.weight) / outlet.graded_weight;
    } else {
      shifts[k].fixed = common;
    }
  }
  return shifts;
}

LocalImpedance::LocalImpedance(const PatchView& where)
    : level_(where.view.level), steps_(where.view.steps_per_cycle), patch_(where.patch) {
  for (const BoundaryCell& cell : where.cells) cells_.push_back({cell.cell});
}

double LocalImpedance::local_shift(const OutletCellSums& sums) {
  return sums.deficit / sums.weight + impedance_shift(sums.inflow + sums.deficit, sums.weight);
}

void LocalImpedance::serialise(BoundaryHistory& history) {
  // A zero-gradient outlet uses the history indices 0 and 1.
  constexpr int kWhich = 2;
  for (Mean& mean : cells_) history.serialise(level_, patch_, mean.cell, kWhich, mean.last);
}

}  // namespace knmesh
