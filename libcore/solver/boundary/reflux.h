#pragma once

#include <utility>
#include <vector>

#include "solver/boundary/interface_flux.h"

namespace knmesh {

/// Makes the coupling keep mass. After each step of a level, the mass that it and the next finer
/// level have together gained across an interface is taken from its leaves along that interface.
/// They share it evenly, in their resting populations, so no momentum changes.
template <typename Real>
class Reflux {
 public:
  Reflux(const Site& site, const CutLinks& cut)
      : coarse_side_(site, cut, Beyond::kFiner),
        fine_side_(site, cut, Beyond::kCoarser),
        resting_(site.count() / 2 * site.stride),
        children_(site.grid.children()),
        leaves_(coarse_side_.gains().size()) {
    (site.cells.interfaces.cells() & site.leaves.cells()).for_each([&](const Cell& cell) {
      leaves_[site.cells.interfaces.of(cell)].push_back(
          static_cast<std::uint32_t>(site.number(cell)));
    });
  }

  /// As `InterfaceFlux::add`, for all of the level's interfaces.
  double add(const Stepped<Real>& step) { return coarse_side_.add(step) + fine_side_.add(step); }

  /// Call once this level has taken a step, and the finer one two.
  void settle(Real* populations, Reflux& finer) {
    const std::span<double> coarse = coarse_side_.gains();
    const std::span<double> fine = finer.fine_side_.gains();
    for (std::size_t k = 0; k < leaves_.size(); ++k) {
      const double made = std::exchange(coarse[k], 0) + std::exchange(fine[k], 0) / children_;
      const auto share = static_cast<Real>(made / static_cast<double>(leaves_[k].size()));
      for (const std::uint32_t leaf : leaves_[k]) populations[resting_ + leaf] -= share;
    }
  }

 private:
  /// This level as the coarse and as the fine side of its interfaces.
  InterfaceFlux<Real> coarse_side_;
  InterfaceFlux<Real> fine_side_;
  Index resting_;
  int children_;
  /// Stored cells, by interface.
  std::vector<std::vector<std::uint32_t>> leaves_;
};

}  // namespace knmesh
