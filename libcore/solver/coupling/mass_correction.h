#pragma once

#include <algorithm>
#include <vector>

#include "solver/boundary/boundaries.h"
#include "solver/storage/packs.h"

namespace knmesh {

/// The global mass correction of one pair of levels. The mass that a level and the next finer one
/// gain across their interfaces is removed evenly from the coarse leaves along them. It is taken
/// from the rest populations, so the momentum does not change.
///
/// The correction is not made face by face. The two levels' fluxes differ by the error of the
/// midpoint rule, which cancels between inflow and outflow. Forcing them to agree locally would
/// create a pressure jump.
///
/// The mass is known only after a step of the coarsest level. Each step of a finer level therefore
/// removes the previous mean, and the remainder is corrected at the end.
template <typename Real>
class GlobalMassCorrection {
 public:
  GlobalMassCorrection(const BoundaryView& view, std::span<BlockWork> work)
      : level_(view.level), steps_(view.steps_per_cycle), resting_(view.count() / 2 * view.stride) {
    if (view.cells.covered.empty()) return;
    const CellSet beside = dilated(view.cells.covered, view.grid, 1) & view.all_leaves;
    leaf_count_ = static_cast<double>(beside.size());
    (beside & view.leaves.cells()).for_each([&](const Cell& cell) {
      BlockWork& needs =
          work[leaves_.emplace_back(static_cast<std::uint32_t>(view.number(cell))) / kBlock];
      needs.applies = needs.applies || steps_ > 1;
      needs.corrects = true;
      ++needs.links;
    });
    for (Index block = 0; block <= std::ssize(work); ++block)
      first_leaf_.push_back(std::ranges::lower_bound(leaves_, block * kBlock) - leaves_.begin());
  }

  void apply(int block, Real* populations) const { take(block, populations, per_step_); }
  void correct(int block, Real* populations) const { take(block, populations, rest_); }

  /// Takes the mass `made` on all ranks in a step of the coarsest level. Returns the mass removed.
  double update(double made) {
    if (leaf_count_ == 0) return 0;
    rest_ = made - steps_ * per_step_;
    if (steps_ > 1) per_step_ = made / steps_;
    return made;
  }

  void serialise(BoundaryHistory& history) {
    constexpr int kNoPatch = -1;
    if (leaf_count_ > 0) history.serialise_whole(level_, kNoPatch, 0, per_step_);
  }

 private:
  void take(int block, Real* populations, double mass) const {
    if (mass == 0) return;
    const auto per_leaf = static_cast<Real>(mass / leaf_count_);
    for (Index k = first_leaf_[block]; k < first_leaf_[block + 1]; ++k)
      populations[resting_ + leaves_[k]] -= per_leaf;
  }

  int level_;
  int steps_;
  Index resting_;
  /// The number of corrected leaves on all ranks, and the stored indices of this rank's.
  double leaf_count_ = 0;
  std::vector<std::uint32_t> leaves_;
  /// By block.
  std::vector<Index> first_leaf_;
  double per_step_ = 0;
  double rest_ = 0;
};

}  // namespace knmesh
