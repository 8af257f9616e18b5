#pragma once

#include <vector>

#include "solver/coupling/interface_flux.h"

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
        resting_(site.count() / 2 * site.stride) {
    const LevelCells& cells = site.cells;
    if (cells.covered.empty()) return;
    const CellSet beside = dilated(cells.covered, site.grid, 1) & site.all_leaves;
    sharers_ = beside.size();
    (beside & site.leaves.cells()).for_each([&](const Cell& cell) {
      leaves_.push_back(static_cast<std::uint32_t>(site.number(cell)));
    });
  }

  /// As `InterfaceFlux::add`, for all of the level's interfaces. The coarse side must have been
  /// counted.
  void add(const Stepped<Real>& step, Tally& tally) {
    coarse_side_.add(step, tally.from_finer, tally.gain);
    fine_side_.count(step);
    fine_side_.add(step, tally.from_coarser, tally.gain);
  }

  [[nodiscard]] InterfaceFlux<Real>& coarse_side() { return coarse_side_; }
  [[nodiscard]] InterfaceFlux<Real>& fine_side() { return fine_side_; }

  /// Takes this rank's share of the mass that has been `made`. Returns what all ranks take.
  double settle(Real* populations, double made) const {
    if (sharers_ == 0) return 0;
    const auto share = static_cast<Real>(made / static_cast<double>(sharers_));
    share_items(leaves_, std::ssize(leaves_),
                [&](std::uint32_t leaf) { populations[resting_ + leaf] -= share; });
    return made;
  }

 private:
  /// This level as the coarse and as the fine side of its interfaces.
  InterfaceFlux<Real> coarse_side_;
  InterfaceFlux<Real> fine_side_;
  Index resting_;
  /// How many leaves share on all ranks, and which stored cells here.
  Index sharers_ = 0;
  std::vector<std::uint32_t> leaves_;
};

}  // namespace knmesh
