#include "solver/pattern_table.h"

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

std::uint32_t PatternTable::number_of(std::span<const Link> pattern, std::uint32_t hash) {
  if (2 * std::size_t{count_} >= entries_.size()) grow_entries();
  for (std::size_t place = hash;; ++place) {
    Entry& entry = entries_[place & (entries_.size() - 1)];
    if (entry.number == 0) {
      links_.resize(links_.size() + pattern.size());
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
