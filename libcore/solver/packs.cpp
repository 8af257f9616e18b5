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
  PackBuilder(const PackSource& source, PackUse use, const PackOptions& options)
      : source_(source),
        counted_(options.counted),
        wanted_(options.wanted),
        use_(use),
        links_(source.velocities.size()),
        open_(links_.size()) {}

  void add(const CellSet& cells) {
    const auto steps = use_ == PackUse::kOdd ? source_.velocities : std::span<const Cell>();
    for_each_run(cells, source_.stored, source_.grid, steps,
                 [&](const NeighbourRun& run) { add(run); });
    close();
  }

  void end_group() { list_.starts.push_back(static_cast<std::uint32_t>(list_.packs.size())); }

  PackList finish() {
    if (list_.packs.empty()) list_.links.resize(links_.size());
    Pack idle = list_.packs.empty() ? Pack{} : list_.packs.back();
    idle.active = 0;
    list_.packs.insert(list_.packs.end(), kLookahead, idle);
    list_.packs.shrink_to_fit();
    list_.links.shrink_to_fit();
    return std::move(list_);
  }

 private:
  /// A run without neighbours has all links blocked. Until a pack is closed, the slots of its links
  /// are the offsets to the neighbours.
  void add(const NeighbourRun& run) {
    const int lanes = source_.lanes;
    for (Index cell = run.first; cell < run.first + run.count;) {
      if (cell >= end_ || !fits(run)) close();
      if (active_ == 0) {
        start_ = use_ == PackUse::kOdd ? cell : cell / lanes * lanes;
        end_ = std::min(start_ + lanes, (cell / kBlock + 1) * kBlock);
      }
      const Index taken = std::min(run.first + run.count, end_) - cell;
      const LaneMask mask = lane_range(cell - start_, taken);
      active_ |= mask;
      for (std::size_t q = 0; q < run.neighbours.size(); ++q) {
        if (run.neighbours[q] == kAbsent) continue;
        open_[q] |= mask;
        links_[q].slot = run.neighbours[q] - run.first;
      }
      cell += taken;
    }
  }

  [[nodiscard]] bool fits(const NeighbourRun& run) const {
    for (std::size_t q = 0; q < run.neighbours.size(); ++q) {
      const bool both_open = run.neighbours[q] != kAbsent && open_[q] != 0;
      if (both_open && links_[q].slot != run.neighbours[q] - run.first) return false;
    }
    return true;
  }

  [[nodiscard]] bool only_rows_end() const {
    const std::size_t resting = links_.size() / 2;
    for (std::size_t q = 0; q < links_.size(); ++q) {
      const int step = source_.velocities[q][0];
      const Link like = step == 0 ? Link{} : links_[resting + step];
      if (q != resting && (links_[q].blocked != like.blocked || links_[q].counted != like.counted))
        return false;
    }
    return true;
  }

  [[nodiscard]] std::uint32_t find_unwanted() const {
    if (wanted_.empty()) return 0;
    std::uint32_t unwanted = (1U << links_.size()) - 1;
    for (unsigned lanes = active_; lanes != 0; lanes &= lanes - 1)
      unwanted &= ~wanted_[start_ + std::countr_zero(lanes)];
    return unwanted;
  }

  Access complete_links() {
    const bool full = use_ == PackUse::kEvenSweep || active_ == lane_range(0, source_.lanes);
    Access access = full ? Access::kWhole : Access::kMasked;
    const std::uint32_t unwanted = find_unwanted();
    if (use_ != PackUse::kOdd && !known_.empty() && unwanted == last_unwanted_) return access;
    last_unwanted_ = unwanted;
    for (unsigned lanes = counted_.empty() ? 0 : active_; lanes != 0; lanes &= lanes - 1) {
      const int lane = std::countr_zero(lanes);
      for (std::uint32_t left = counted_[start_ + lane]; left != 0; left &= left - 1) {
        links_[std::countr_zero(left)].counted |= lane_range(lane, 1);
        access = full ? Access::kWholeCounted : Access::kMaskedCounted;
      }
    }
    const Index count = std::ssize(links_);
    for (Index q = 0; q < count; ++q) {
      Link& link = links_[q];
      if ((unwanted >> q & 1) != 0) {
        // Only a ghost wants its resting population, and its step is even: any slot at the cell is
        // its own.
        const Index dump =
            (unwanted >> count / 2 & 1) != 0 ? count / 2 : std::countr_zero(unwanted);
        link = {(count - 1 - dump) * source_.stride, 0, 0, 0};
        continue;
      }
      link.slot += (open_[q] == 0 ? count - 1 - q : q) * source_.stride;
      if (open_[q] == 0 || open_[q] == active_) continue;
      link.blocked = active_ & ~open_[q];
      access = Access::kMixed;
    }
    if (access == Access::kMixed && only_rows_end()) access = Access::kRowEnds;
    // Runs of like packs are the rule, so the last pattern is tried before the table.
    const std::string_view bytes(reinterpret_cast<const char*>(links_.data()),
                                 links_.size() * sizeof(Link));
    if (bytes != last_bytes_) {
      last_bytes_ = bytes;
      const auto [entry, is_new] = known_.try_emplace(last_bytes_, known_.size());
      if (is_new) list_.links.insert(list_.links.end(), links_.begin(), links_.end());
      last_pattern_ = entry->second;
    }
    std::fill(links_.begin(), links_.end(), Link{});
    std::fill(open_.begin(), open_.end(), 0);
    return access;
  }

  void close() {
    if (active_ == 0) return;
    Pack pack{};
    pack.access = complete_links();
    pack.first = static_cast<std::uint32_t>(start_);
    pack.pattern = last_pattern_ & 0x1FFFFFFFU;
    pack.ordinal = ordinal_;
    pack.active = active_;
    list_.packs.push_back(pack);
    ordinal_ += std::popcount(active_);
    active_ = 0;
  }

  const PackSource& source_;
  LinkBits counted_;
  LinkBits wanted_;
  PackUse use_;
  Index start_ = 0;
  Index end_ = 0;
  LaneMask active_ = 0;
  std::vector<Link> links_;
  /// For each link, the lanes that have a neighbour.
  std::vector<LaneMask> open_;
  std::uint32_t ordinal_ = 0;
  std::string last_bytes_;
  std::size_t last_pattern_ = 0;
  std::uint32_t last_unwanted_ = 0;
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

void find_reach(const PackSource& source, PackUse use, PackList& list) {
  const Index count = std::ssize(source.velocities);
  const Index last = source.stored.size() - 1;
  std::vector<int> seen_by(last / kBlock + 1, -1);
  for (int group = 0; group < list.groups(); ++group) {
    const auto add_vector = [&](Index first) {
      // Any other place is in another array, at the pack's own cells.
      if (first <= -source.lanes || first > last) return;
      for (const Index cell :
           {std::max<Index>(first, 0), std::min(first + source.lanes - 1, last)}) {
        if (std::exchange(seen_by[cell / kBlock], group) != group)
          list.blocks.push_back(static_cast<int>(cell / kBlock));
      }
    };
    const std::span<const Pack> packs = list.group(group);
    for (std::size_t k = 0; k < packs.size(); ++k) {
      const Pack& pack = packs[k];
      add_vector(pack.first);
      // An odd group is one block, so like packs reach no block but those of the first and last.
      if (use != PackUse::kOdd ||
          (k > 0 && k + 1 < packs.size() && packs[k - 1].pattern == pack.pattern &&
           packs[k + 1].pattern == pack.pattern))
        continue;
      for (Index q = 0; q < count; ++q)
        add_vector(pack.first + list.links[pack.pattern * count + q].slot - q * source.stride);
    }
    std::sort(list.blocks.begin() + list.block_starts.back(), list.blocks.end());
    list.block_starts.push_back(static_cast<std::uint32_t>(list.blocks.size()));
  }
}

}  // namespace

PackList make_packs(const PackSource& source, const CellSet& cells, PackUse use,
                    const PackOptions& options) {
  PackBuilder builder(source, use, options);
  builder.add(cells);
  PackList list = builder.finish();
  if (options.tapped != nullptr) mark_taps(source.stored, *options.tapped, list.packs);
  const auto count = static_cast<std::uint32_t>(list.packs.size() - kLookahead);
  std::uint32_t pack = 0;
  for (Index first = 0; first < source.stored.size(); first += kBlock) {
    while (pack < count && list.packs[pack].first < first + kBlock) ++pack;
    list.starts.push_back(pack);
  }
  find_reach(source, use, list);
  return list;
}

PackList make_packs(const PackSource& source, std::span<const CellSet> groups, LinkBits wanted) {
  PackBuilder builder(source, PackUse::kEven, {.wanted = wanted});
  for (const CellSet& cells : groups) {
    builder.add(cells);
    builder.end_group();
  }
  PackList list = builder.finish();
  find_reach(source, PackUse::kEven, list);
  return list;
}

}  // namespace knmesh
