#include "solver/storage/packs.h"

#include <algorithm>
#include <cstring>
#include <utility>

#include "base/parallel.h"
#include "solver/storage/pattern_table.h"

namespace knmesh {
namespace {

LaneMask lane_range(Index first, Index count) {
  return static_cast<LaneMask>(((1U << count) - 1) << first);
}

/// The packs of some consecutive groups, whose counts all start at 0.
struct Slab {
  std::vector<Pack> packs;
  /// Where each group's packs end, and likewise the blocks that it reaches.
  std::vector<std::uint32_t> ends;
  std::vector<int> blocks;
  std::vector<std::uint32_t> block_ends;
};

/// Gathers runs of cells into packs, greedily, for one slab after another.
class PackBuilder {
 public:
  PackBuilder(const PackSource& source, PackUse use, const PackOptions& options)
      : source_(source),
        counted_(options.counted),
        wanted_(options.wanted),
        use_(use),
        links_(source.velocities.size()),
        open_(links_.size()),
        seen_by_(source.stored.size() / kBlock + 1, -1) {}

  void add(const CellSet& cells) {
    const auto steps = use_ == PackUse::kOdd ? source_.velocities : std::span<const Cell>();
    for_each_run(cells, source_.stored, source_.grid, steps,
                 [&](const NeighbourRun& run) { add(run); });
    close();
  }

  /// The packs since the last group that begin before a cell make the next one.
  void end_group(Index before) {
    const std::uint32_t begin = slab_.ends.empty() ? 0 : slab_.ends.back();
    std::uint32_t end = begin;
    while (end < slab_.packs.size() && slab_.packs[end].first < before) ++end;
    slab_.ends.push_back(end);
    find_reach(std::span(slab_.packs).subspan(begin, end - begin));
  }

  /// Hands the slab over, with the numbers that its patterns have in a table that threads share.
  Slab finish(PatternTable& table) {
    table.find_numbers(patterns_, numbers_);
    for (Pack& pack : slab_.packs) pack.pattern = numbers_[pack.pattern] & 0x1FFFFFFFU;
    patterns_.clear();
    numbers_.clear();
    ordinal_ = 0;
    Slab result = slab_;
    slab_.packs.clear();
    slab_.ends.clear();
    slab_.blocks.clear();
    slab_.block_ends.clear();
    return result;
  }

 private:
  [[nodiscard]] std::span<const Link> pattern(std::size_t number) const {
    return std::span(patterns_).subspan(number * links_.size(), links_.size());
  }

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
      // Without branches, which the ragged rows of a curved shell would defeat.
      for (std::size_t q = 0; q < run.neighbours.size(); ++q) {
        const Index open = -static_cast<Index>(run.neighbours[q] != kAbsent);
        open_[q] |= static_cast<LaneMask>(mask & open);
        links_[q].slot = (links_[q].slot & ~open) | ((run.neighbours[q] - run.first) & open);
      }
      cell += taken;
    }
  }

  [[nodiscard]] bool fits(const NeighbourRun& run) const {
    Index misfit = 0;
    for (std::size_t q = 0; q < run.neighbours.size(); ++q) {
      const Index both_open =
          -static_cast<Index>(run.neighbours[q] != kAbsent) & -static_cast<Index>(open_[q] != 0);
      misfit |= both_open & (links_[q].slot ^ (run.neighbours[q] - run.first));
    }
    return misfit == 0;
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
    if (use_ != PackUse::kOdd && !numbers_.empty() && unwanted == last_unwanted_) return access;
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
    // Runs of like packs are the rule.
    if (numbers_.empty() || std::memcmp(links_.data(), pattern(numbers_.size() - 1).data(),
                                        count * sizeof(Link)) != 0) {
      patterns_.insert(patterns_.end(), links_.begin(), links_.end());
      numbers_.push_back(PatternTable::hash(links_));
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
    pack.pattern = (numbers_.size() - 1) & 0x1FFFFFFFU;
    pack.ordinal = ordinal_;
    pack.active = active_;
    slab_.packs.push_back(pack);
    ordinal_ += std::popcount(active_);
    active_ = 0;
  }

  void find_reach(std::span<const Pack> packs) {
    const Index last = source_.stored.size() - 1;
    const auto known = std::ssize(slab_.blocks);
    ++group_;
    const auto add_vector = [&](Index first) {
      // Any other place is in another array, at the pack's own cells.
      if (first <= -source_.lanes || first > last) return;
      for (const Index cell :
           {std::max<Index>(first, 0), std::min(first + source_.lanes - 1, last)}) {
        const auto block = static_cast<std::size_t>(cell) / kBlock;
        if (seen_by_[block] == group_) continue;
        seen_by_[block] = group_;
        slab_.blocks.push_back(static_cast<int>(block));
      }
    };
    for (std::size_t k = 0; k < packs.size(); ++k) {
      const Pack& pack = packs[k];
      add_vector(pack.first);
      // An odd group is one block, so like packs reach no block but those of the first and last.
      if (use_ != PackUse::kOdd ||
          (k > 0 && k + 1 < packs.size() && packs[k - 1].pattern == pack.pattern &&
           packs[k + 1].pattern == pack.pattern))
        continue;
      Index first = pack.first;
      for (const Link& link : pattern(pack.pattern)) {
        add_vector(first + link.slot);
        first -= source_.stride;
      }
    }
    std::sort(slab_.blocks.begin() + known, slab_.blocks.end());
    slab_.block_ends.push_back(static_cast<std::uint32_t>(slab_.blocks.size()));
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
  std::uint32_t last_unwanted_ = 0;
  Slab slab_;
  /// The slab's patterns, and for each its hash until it has a number.
  std::vector<Link> patterns_;
  std::vector<std::uint32_t> numbers_;
  /// For each block, the last group that has reached it.
  std::vector<int> seen_by_;
  int group_ = 0;
};

void mark_taps(const CellIndex& stored, const CellSet& donors, std::vector<Pack>& packs) {
  auto pack = packs.begin();
  std::uint32_t note_states = 0;
  for (const Span& span : donors.spans()) {
    const Index first = stored.find({span.begin, span.y, span.z});
    for (Index cell = first; cell < first + span.end - span.begin; ++cell, ++note_states) {
      while (cell >= Index{pack->first} + std::bit_width(pack->active)) ++pack;
      if (pack->donors == 0) pack->first_donor = note_states;
      pack->donors |= lane_range(cell - pack->first, 1);
    }
  }
}

/// `fill(slab, builder)` adds the cells of one slab, and ends each of its groups.
template <typename Fill>
PackList build_list(const PackSource& source, PackUse use, const PackOptions& options, Index count,
                    Fill&& fill) {
  std::vector<Slab> slabs(count);
  PatternTable table;
  parallel_turns(count, [&](const NextTurn& next) {
    PackBuilder builder(source, use, options);
    while (const std::optional<Index> slab = next()) {
      fill(*slab, builder);
      slabs[*slab] = builder.finish(table);
    }
  });

  PackList list;
  std::size_t packs = kLinkLookahead;
  for (const Slab& slab : slabs) packs += slab.packs.size();
  list.packs.reserve(packs);
  for (Slab& slab : slabs) {
    for (const std::uint32_t end : slab.ends)
      list.starts.push_back(end + static_cast<std::uint32_t>(list.packs.size()));
    for (const std::uint32_t end : slab.block_ends)
      list.block_starts.push_back(end + static_cast<std::uint32_t>(list.blocks.size()));
    const auto ordinal =
        static_cast<std::uint32_t>(list.packs.empty() ? 0 : list.packs.back().end_ordinal());
    for (const Pack& pack : slab.packs) list.packs.emplace_back(pack).ordinal += ordinal;
    list.blocks.insert(list.blocks.end(), slab.blocks.begin(), slab.blocks.end());
    slab = {};
  }
  list.links = table.take();
  if (list.packs.empty()) list.links.resize(source.velocities.size());
  Pack idle = list.packs.empty() ? Pack{} : list.packs.back();
  idle.active = 0;
  list.packs.insert(list.packs.end(), kLinkLookahead, idle);
  return list;
}

}  // namespace

std::vector<CellSet> slabs_of(const CellSet& cells, const CellIndex& stored) {
  constexpr Index kSlab = kBlocksPerSlab * kBlock;
  std::vector<CellSet> slabs((stored.size() + kSlab - 1) / kSlab);
  for (Span span : cells.spans()) {
    for (Index first = stored.find({span.begin, span.y, span.z}); span.begin < span.end;) {
      const auto count =
          static_cast<int>(std::min<Index>(span.end - span.begin, kSlab - first % kSlab));
      slabs[first / kSlab].append({span.z, span.y, span.begin, span.begin + count});
      span.begin += count;
      first += count;
    }
  }
  return slabs;
}

PackList make_packs(const PackSource& source, const CellSet& cells, PackUse use,
                    const PackOptions& options) {
  const std::vector<CellSet> slabs = slabs_of(cells, source.stored);
  PackList list =
      build_list(source, use, options, std::ssize(slabs), [&](Index slab, PackBuilder& builder) {
        builder.add(slabs[slab]);
        for (Index block = slab * kBlocksPerSlab;
             block < (slab + 1) * kBlocksPerSlab && block * kBlock < source.stored.size(); ++block)
          builder.end_group((block + 1) * kBlock);
      });
  if (options.donors != nullptr) mark_taps(source.stored, *options.donors, list.packs);
  return list;
}

PackList make_packs(const PackSource& source, std::span<const CellSet> groups, LinkBits wanted) {
  const Index count = (std::ssize(groups) + kBlocksPerSlab - 1) / kBlocksPerSlab;
  return build_list(source, PackUse::kEven, {.wanted = wanted}, count,
                    [&](Index slab, PackBuilder& builder) {
                      for (Index k = slab * kBlocksPerSlab;
                           k < std::min((slab + 1) * kBlocksPerSlab, std::ssize(groups)); ++k) {
                        builder.add(groups[k]);
                        builder.end_group(source.stored.size());
                      }
                    });
}

}  // namespace knmesh
