#pragma once

#include <array>

#include "base/exact_sum.h"

namespace knmesh {

// What the rules add up over one step of a level's leaves, in its lattice units. Each rank counts
// its own, and all then take the sum.

struct BodyTally {
  /// The mass that the interpolation has made.
  ExactSum<> leak;
  std::array<ExactSum<>, 3> momentum;

  /// Adds populations that move along `step`.
  void add_momentum(const ExactSum<>& populations, const std::array<int, 3>& step) {
    for (int axis = 0; axis < 3; ++axis) momentum[axis].add(populations, step[axis]);
  }
};

struct Tally {
  /// The mass that came in through the faces: what is ramped, before the ramp, and the rest.
  ExactSum<> pushed;
  ExactSum<> gain;
  /// As in `FaceTotals`.
  std::array<ExactSum<>, 6> weight;
  std::array<ExactSum<>, 6> deficit;
  /// The mass that came across interfaces.
  ExactSum<> from_coarser;
  ExactSum<> from_finer;
};

}  // namespace knmesh
