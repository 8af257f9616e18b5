#pragma once

#include <vector>

#include "solver/boundary/cut_links.h"

namespace knmesh {

/// Completes the force on a body whose surface passes from one level to another.
///
/// There the two levels' wall links leave a gap or overlap, and the pressure on that much surface
/// is an error of several per cent. But the links of all leaves, to walls and to other levels,
/// always close up. So whatever momentum the coupling takes from the leaves at a seam counts as the
/// body's.
class Seams {
 public:
  Seams(const Site& site, const CutLinks& cut);

  /// Adds one level's part for one step, in its lattice units. No rule may have edited the step
  /// yet.
  template <typename Real>
  void add(const Stepped<Real>& step, std::span<BodyTally> tallies) const {
    for (const Crossing& crossing : crossings_[step.parity]) {
      ExactSum<> population;
      population += step.populations[crossing.slot];
      tallies[crossing.body].add_momentum(population, crossing.outward);
    }
  }

 private:
  /// A population that crosses an interface, either way.
  struct Crossing {
    Index slot;
    /// Its link, seen from the leaf.
    Cell outward;
    int body;
  };

  void add_coarse_side(const Site& site, const CutLinks& cut);
  void add_fine_side(const Site& site, const CutLinks& cut);

  /// By parity.
  std::array<std::vector<Crossing>, 2> crossings_;
};

}  // namespace knmesh
