#pragma once

#include <array>

#include "base/algebra.h"
#include "base/exact_sum.h"

namespace knmesh {

/// The fluxes between one level's leaves and one patch, in that level's lattice units. Each rank
/// accumulates them over a step of the coarsest level, and they are then summed over the ranks.
///
/// Each cell sums its links in a fixed order, so the result does not depend on threads or ranks.
struct PatchTally {
  /// The mass that came in, before any density shift.
  ExactSum<> inflow;
  /// The mass that a sliding wall carried in on links through an inlet or outlet face.
  ExactSum<> rim_inflow;
  /// The additional mass from a `LocalImpedance`.
  ExactSum<> impedance_inflow;
  /// The excess density on an inlet or an outlet, weighted by its links.
  ExactSum<> density;
  /// The amount by which a zero-gradient outlet's density is below its target, weighted by links.
  ExactSum<> deficit;
  /// The momentum given to a wall, and its moment about the body's centre.
  std::array<ExactSum<>, 3> momentum;
  std::array<ExactSum<>, 3> moment;

  /// `arm` is in cells.
  void add_load(const Vec& taken, const Vec& arm) {
    const Vec turning = cross(arm, taken);
    for (int axis = 0; axis < 3; ++axis) {
      momentum[axis] += taken[axis];
      moment[axis] += turning[axis];
    }
  }

  void add(const PatchTally& other) {
    inflow.add(other.inflow);
    rim_inflow.add(other.rim_inflow);
    impedance_inflow.add(other.impedance_inflow);
    density.add(other.density);
    deficit.add(other.deficit);
    for (int axis = 0; axis < 3; ++axis) {
      momentum[axis].add(other.momentum[axis]);
      moment[axis].add(other.moment[axis]);
    }
  }
};

inline Vec value_of(const std::array<ExactSum<>, 3>& sums) {
  return {sums[0].value(), sums[1].value(), sums[2].value()};
}

}  // namespace knmesh
