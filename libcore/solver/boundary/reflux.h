#pragma once

#include <vector>

#include "solver/boundary/interface_flux.h"

namespace knmesh {

/// Makes the coupling keep mass. After each step of a level, the mass that it and the next finer
/// level have together gained across their interfaces is taken from its leaves along them. They
/// share it evenly, in their resting populations, so no momentum changes.
///
/// The balance is not struck face by face. The two levels' sums of one flow differ by the error of
/// the midpoint rule, which cancels between the way in and the way out; forcing them to agree at
/// each place would put a step in the pressure there.
template <typename Real>
class Reflux {
 public:
  Reflux(const Site& site, const CutLinks& cut)
      : coarse_side_(site, cut, Beyond::kFiner),
        fine_side_(site, cut, Beyond::kCoarser),
        resting_(site.count() / 2 * site.stride),
        children_(site.grid.children()) {
    const CellSet beside = site.leaves.cells() & dilated(site.cells.covered.cells(), site.grid, 1);
    beside.for_each([&](const Cell& cell) {
      leaves_.push_back(static_cast<std::uint32_t>(site.number(cell)));
    });
  }

  /// As `InterfaceFlux::add`, for all of the level's interfaces.
  double add(const Stepped<Real>& step) { return coarse_side_.add(step) + fine_side_.add(step); }

  [[nodiscard]] InterfaceFlux<Real>& fine_side() { return fine_side_; }

  /// Call once this level has taken a step, and the finer one two. Returns the mass that it took.
  double settle(Real* populations, Reflux& finer) {
    const double made = coarse_side_.take() + finer.fine_side_.take() / children_;
    if (leaves_.empty()) return 0;
    const auto share = static_cast<Real>(made / static_cast<double>(leaves_.size()));
    for (const std::uint32_t leaf : leaves_) populations[resting_ + leaf] -= share;
    return made;
  }

 private:
  /// This level as the coarse and as the fine side of its interfaces.
  InterfaceFlux<Real> coarse_side_;
  InterfaceFlux<Real> fine_side_;
  Index resting_;
  int children_;
  /// Stored cells.
  std::vector<std::uint32_t> leaves_;
};

}  // namespace knmesh
