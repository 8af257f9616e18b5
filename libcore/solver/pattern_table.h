#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "solver/packs.h"

namespace knmesh {

/// Collects the distinct patterns of links. On a curved shell nearly every pack has its own, so
/// they are stored once and never copied.
class PatternTable {
 public:
  static std::uint32_t hash(std::span<const Link> pattern);

  /// The number of a pattern, which is added if it is new. All must have one size.
  std::uint32_t number_of(std::span<const Link> pattern, std::uint32_t hash);

  PageArray<Link> take() { return std::move(links_); }

 private:
  struct Entry {
    std::uint32_t hash = 0;
    /// One more than the pattern's, and 0 in a free entry.
    std::uint32_t number = 0;
  };

  void grow_entries();

  PageArray<Link> links_;
  std::uint32_t count_ = 0;
  /// A hash table with linear probing.
  std::vector<Entry> entries_;
};

}  // namespace knmesh
