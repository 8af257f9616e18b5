#pragma once

#include <vector>

#include "base/prefetch.h"
#include "solver/boundary/links/surface_links.h"
#include "solver/boundary/walls/wall_kernels.h"

namespace knmesh {

/// The links to a stationary wall whose outgoing population nothing else reads, which is nearly all
/// of them. They are read and overwritten in one pass. Each population that a link reads costs a
/// cache line, so the links are sorted by the populations that they need, and by direction.
template <typename Real>
class PlainLinks {
 public:
  PlainLinks() = default;

  /// Moves the plain links of the `eligible` cells out of `all`. `entries` are the cells' places in
  /// their `WallSums`.
  PlainLinks(const PatchView& where, SurfaceLinks<Real>& all, const std::vector<bool>& eligible,
             std::span<const std::uint16_t> entries)
      : steps_(where.view.steps()), weights_(weights(where.setup().model.lattice)) {
    std::vector<std::vector<Link>> lists(kKinds * steps_.size());
    links_.reserve(all.size());
    all.take_out([&](Index cell, const auto& link) {
      if (!eligible[cell] || !link.has_cell_behind() || link.has_cell_ahead()) return false;
      const Kind kind = kind_of(link.following, link.opposite);
      if (kind == kBoth && link.following != -link.opposite) return false;
      const Index block = link.own / kBlock;
      if (blocks_.empty() || blocks_.back() != block) {
        end_block(lists);
        blocks_.push_back(block);
      }
      lists[link.direction * kKinds + kind].push_back(
          {static_cast<std::uint16_t>(link.own % kBlock), entries[cell], link.behind,
           kind == kOpposite ? link.opposite : link.following});
      return true;
    });
    end_block(lists);
  }

  /// The number of a block for `block`, or kAbsent if the block has no plain links.
  [[nodiscard]] Index find(Index block) const {
    const auto found = std::ranges::lower_bound(blocks_, block);
    return found != blocks_.end() && *found == block ? found - blocks_.begin() : kAbsent;
  }

  [[nodiscard]] PlainBlock<Real> block(Index number) const {
    const std::span<const PlainGroup> groups(groups_.data() + first_group_[number],
                                             groups_.data() + first_group_[number + 1]);
    fetch_following(&first_group_[number], 1);
    fetch_following(groups.data(), std::ssize(groups));
    return {blocks_[number] * kBlock, groups, links_.data(), steps_, weights_};
  }

 private:
  using Link = PlainLink<Real>;
  using Kind = PlainGroup::Kind;
  using enum PlainGroup::Kind;

  static Kind kind_of(Real following, Real opposite) {
    if (opposite == 0) return kFollowing;
    return following == 0 ? kOpposite : kBoth;
  }

  void end_block(std::vector<std::vector<Link>>& lists) {
    for (std::size_t k = 0; k < lists.size(); ++k) {
      if (lists[k].empty()) continue;
      groups_.push_back({std::ssize(links_), static_cast<int>(lists[k].size()),
                         static_cast<std::uint16_t>(k / kKinds), static_cast<Kind>(k % kKinds)});
      links_.insert(links_.end(), lists[k].begin(), lists[k].end());
      lists[k].clear();
    }
    first_group_.push_back(std::ssize(groups_));
  }

  std::span<const Cell> steps_;
  std::span<const double> weights_;
  std::vector<Link> links_;
  std::vector<PlainGroup> groups_;
  /// The blocks that have links, and the first group of each.
  std::vector<Index> blocks_;
  std::vector<Index> first_group_;
};

}  // namespace knmesh
