#include "solver/packs.h"

#include <algorithm>
#include <string>
#include <unordered_map>
#include <utility>

namespace knmesh {
namespace {

LaneMask lane_range(Index first, Index count) {
  return static_cast<LaneMask>(((1U << count) - 1) << first);
}

/// Gathers runs of cells into packs, greedily.
class PackBuilder {
 public:
  PackBuilder(const PackSource& source, Parity parity, std::span<const std::uint32_t> counted)
      : counted_(counted),
        lanes_(source.lanes),
        aligned_(parity == Parity::kEven),
        links_(source.velocities.size()) {}

  /// `neighbours` is empty if all links are blocked.
  void add(Index first, Index count, std::span<const Index> neighbours) {
    for (Index cell = first; cell < first + count;) {
      if (cell >= start_ + lanes_ || !fits(first, neighbours)) close();
      if (active_ == 0) start_ = aligned_ ? cell / lanes_ * lanes_ : cell;
      const Index taken = std::min(first + count, start_ + lanes_) - cell;
      const LaneMask mask = lane_range(cell - start_, taken);
      active_ |= mask;
      for (std::size_t q = 0; q < links_.size(); ++q) {
        if (neighbours.empty() || neighbours[q] == kAbsent) {
          links_[q].blocked |= mask;
        } else {
          links_[q].open |= mask;
          links_[q].offset = static_cast<std::int32_t>(neighbours[q] - first);
        }
      }
      cell += taken;
    }
  }

  PackList finish() {
    close();
    list_.packs.shrink_to_fit();
    list_.links.shrink_to_fit();
    return std::move(list_);
  }

 private:
  [[nodiscard]] bool fits(Index first, std::span<const Index> neighbours) const {
    for (std::size_t q = 0; q < neighbours.size(); ++q) {
      const bool both_open = neighbours[q] != kAbsent && links_[q].open != 0;
      if (both_open && links_[q].offset != neighbours[q] - first) return false;
    }
    return true;
  }

  void close() {
    if (active_ == 0) return;
    for (unsigned lanes = counted_.empty() ? 0 : active_; lanes != 0; lanes &= lanes - 1) {
      const int lane = std::countr_zero(lanes);
      for (std::uint32_t left = counted_[start_ + lane]; left != 0; left &= left - 1)
        links_[std::countr_zero(left)].counted |= lane_range(lane, 1);
    }
    // Runs of like packs are the rule, so the last pattern is tried before the table.
    const std::string_view bytes(reinterpret_cast<const char*>(links_.data()),
                                 links_.size() * sizeof(Link));
    if (bytes != last_bytes_) {
      last_bytes_ = bytes;
      const auto [entry, is_new] = known_.try_emplace(last_bytes_, list_.links.size());
      if (is_new) list_.links.insert(list_.links.end(), links_.begin(), links_.end());
      last_links_ = entry->second;
    }
    const LaneMask all = lane_range(0, lanes_);
    Pack pack{};
    pack.first = static_cast<std::uint32_t>(start_);
    pack.links = last_links_ & 0x7FFFFFFFU;
    pack.plain = std::all_of(links_.begin(), links_.end(),
                             [&](Link l) { return l.open == all && l.counted == 0; })
                     ? 1
                     : 0;
    pack.ordinal = ordinal_;
    pack.active = active_;
    list_.packs.push_back(pack);
    ordinal_ += std::popcount(active_);
    active_ = 0;
    std::fill(links_.begin(), links_.end(), Link{});
  }

  std::span<const std::uint32_t> counted_;
  int lanes_;
  bool aligned_;
  Index start_ = 0;
  LaneMask active_ = 0;
  std::vector<Link> links_;
  std::uint32_t ordinal_ = 0;
  std::string last_bytes_;
  std::size_t last_links_ = 0;
  std::unordered_map<std::string, std::size_t> known_;
  PackList list_;
};

void mark_taps(const CellIndex& stored, const CellSet& tapped, std::vector<Pack>& packs) {
  auto pack = packs.begin();
  std::uint32_t tap = 0;
  for (const Span& span : tapped.spans()) {
    const Index first = stored.find({span.begin, span.y, span.z});
    for (Index cell = first; cell < first + span.end - span.begin; ++cell, ++tap) {
      while (cell >= Index{pack->first} + std::bit_width(pack->active)) ++pack;
      if (pack->tapped == 0) pack->first_tap = tap;
      pack->tapped |= lane_range(cell - pack->first, 1);
    }
  }
}

}  // namespace

PackList make_packs(const PackSource& source, const CellSet& cells, Parity parity,
                    const CellSet& tapped, std::span<const std::uint32_t> counted) {
  PackBuilder builder(source, parity, counted);
  const auto steps = parity == Parity::kOdd ? source.velocities : std::span<const Cell>();
  for_each_run(cells, source.stored, source.grid, steps,
               [&](const NeighbourRun& run) { builder.add(run.first, run.count, run.neighbours); });
  PackList list = builder.finish();
  mark_taps(source.stored, tapped, list.packs);
  return list;
}

}  // namespace knmesh
