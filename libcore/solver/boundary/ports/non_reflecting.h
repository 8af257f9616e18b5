#pragma once

#include <span>
#include <utility>
#include <vector>

#include "solver/boundary/links/condition.h"

// Non-reflecting outlets. The pressure on all outlets is raised equally, by the acoustic impedance
// times the velocity at which the domain loses mass, so plane waves leave without reflection. An
// incompressible flow loses no mass, and a uniform change of pressure would not affect it anyway.

namespace knmesh {

/// One outlet's sums over all levels, for one step of the coarsest level and in its lattice units.
struct OutletSums {
  bool zero_gradient = false;
  /// The mass added by a unit density shift, and by a shift proportional to the cell size.
  double weight = 0;
  double graded_weight = 0;
  /// See `PatchTally::deficit`.
  double deficit = 0;
};

struct OutletShift {
  /// The shift of a pressure outlet, which is the same on every level.
  double fixed = 0;
  /// The shift of a zero-gradient outlet on the coarsest level. It represents a pressure gradient,
  /// so it scales with the cell size. Any other scaling would drive a growing flow between levels.
  double per_cell = 0;

  [[nodiscard]] double on_level(int level) const { return fixed + per_cell / (1 << level); }
};

/// The density shift of each outlet, given the domain's net `inflow` before any shift. A
/// zero-gradient outlet is first shifted to its prescribed mean pressure.
std::vector<OutletShift> outlet_shifts(std::span<const OutletSums> outlets, double inflow);

/// The sums over the outlet links of one cell, for one step.
struct OutletCellSums {
  double weight = 0;
  double inflow = 0;
  double deficit = 0;
};

/// The global sums reach a finer level only after several of its steps, and such a delayed shift
/// would amplify short waves. Each cell therefore computes a shift from its own sums, and adds the
/// deviation from its mean over the last step of the coarsest level. Plane waves then meet the
/// acoustic impedance without delay, no other wave gains energy, and a steady flow is unchanged.
///
/// This acts like the inertia of half a coarsest cell of fluid beyond the outlet. All levels must
/// use it if one does, or an accelerating flow would favour the levels without it.
class LocalImpedance {
 public:
  explicit LocalImpedance(const PatchView& where);

  /// The shift for the patch's leaf `number`. It is 0 if all outlets are on the coarsest level.
  template <typename Real>
  double shift(Index number, const OutletCellSums& sums, const BoundaryStep<Real>& step,
               PatchTally& tally) {
    if (!step.feedback[patch_].is_final) return 0;
    Mean& cell = cells_[number];
    const double local = local_shift(sums);
    if (std::isnan(cell.last)) cell.last = local;
    const double change = local - cell.last;
    cell.sum += local;
    if (step.is_last) cell.last = std::exchange(cell.sum, 0) / steps_;
    tally.impedance_inflow += sums.weight * change;
    return change;
  }

  void serialise(BoundaryHistory& history);

 private:
  struct Mean {
    Cell cell;
    double last = NAN;
    double sum = 0;
  };

  [[nodiscard]] static double local_shift(const OutletCellSums& sums);

  int level_;
  int steps_;
  int patch_;
  std::vector<Mean> cells_;
};

}  // namespace knmesh
