#include "solver/storage/pattern_table.h"

#include <sys/mman.h>

#include <cstring>
#include <utility>

namespace knmesh {

std::uint32_t PatternTable::hash(std::span<const Link> pattern) {
  constexpr std::uint64_t kOdd = 0x9E3779B97F4A7C15;
  std::uint64_t sum = 0;
  for (const Link& link : pattern) {
    const std::uint64_t masks = std::uint64_t{link.blocked} << 16 | link.counted;
    sum = std::rotl(sum, 23) + (static_cast<std::uint64_t>(link.slot) ^ masks << 32) * kOdd;
  }
  return static_cast<std::uint32_t>((sum ^ sum >> 32) * kOdd >> 32);
}

void PatternTable::find_numbers(std::span<const Link> patterns, std::span<std::uint32_t> hashes) {
  if (hashes.empty()) return;
  const std::size_t size = patterns.size() / hashes.size();
  {
    const std::scoped_lock lock(table_mutex_);
    if (const std::size_t needed = count_ * size + patterns.size(); needed > links_.size()) {
      const std::scoped_lock moving(place_mutex_);
      links_.resize(std::max(needed, links_.size() + links_.size() / 2));
    }
    // The entries lie all over memory, so they are fetched together.
    for (const std::uint32_t hash : entries_.empty() ? hashes.first(0) : hashes)
      __builtin_prefetch(&entries_[hash & (entries_.size() - 1)]);
    for (std::size_t k = 0; k < hashes.size(); ++k)
      hashes[k] = number_of(patterns.subspan(k * size, size), hashes[k]);
    used_ = count_ * size * sizeof(Link);
  }
  fault_ahead();
}

// Fresh pages cost more than all else here, so they are not left to whoever holds the table.
void PatternTable::fault_ahead() {
#ifdef MADV_POPULATE_WRITE
  constexpr std::size_t kPiece = 2 << 20;
  const std::shared_lock lock(place_mutex_);
  while (used_ > 8 * kPiece && faulted_ < used_ + 2 * kPiece) {
    const std::size_t first = faulted_.fetch_add(kPiece);
    if (first + kPiece > links_.size() * sizeof(Link)) return;
    // Advice only: without it, the pages come as they are written.
    madvise(reinterpret_cast<char*>(links_.data()) + first, kPiece, MADV_POPULATE_WRITE);
  }
#endif
}

std::uint32_t PatternTable::number_of(std::span<const Link> pattern, std::uint32_t hash) {
  if (2 * std::size_t{count_} >= entries_.size()) grow_entries();
  for (std::size_t place = hash;; ++place) {
    Entry& entry = entries_[place & (entries_.size() - 1)];
    if (entry.number == 0) {
      std::ranges::copy(pattern, &links_[count_ * pattern.size()]);
      entry = {hash, ++count_};
      return count_ - 1;
    }
    if (entry.hash == hash && std::memcmp(&links_[(entry.number - 1) * pattern.size()],
                                          pattern.data(), pattern.size_bytes()) == 0)
      return entry.number - 1;
  }
}

void PatternTable::grow_entries() {
  const std::size_t size = std::max<std::size_t>(4 * entries_.size(), 256);
  for (const Entry& entry : std::exchange(entries_, std::vector<Entry>(size))) {
    if (entry.number == 0) continue;
    std::size_t place = entry.hash;
    while (entries_[place & (size - 1)].number != 0) ++place;
    entries_[place & (size - 1)] = entry;
  }
}

}  // namespace knmesh
