#pragma once

#include <atomic>
#include <cstdint>
#include <mutex>
#include <shared_mutex>
#include <span>
#include <vector>

#include "solver/storage/packs.h"

namespace knmesh {

/// Collects the distinct patterns of links. On a curved shell nearly every pack has its own, so
/// they are stored once and never copied.
class PatternTable {
 public:
  static std::uint32_t hash(std::span<const Link> pattern);

  /// Replaces the hash of each of some patterns by its number, and adds those that are new. All
  /// patterns must have one size. Threads may call it at once.
  void find_numbers(std::span<const Link> patterns, std::span<std::uint32_t> hashes);

  /// It may have spare links at its end.
  PageArray<Link> take() { return std::move(links_); }

 private:
  struct Entry {
    std::uint32_t hash = 0;
    /// One more than the pattern's, and 0 in a free entry.
    std::uint32_t number = 0;
  };

  std::uint32_t number_of(std::span<const Link> pattern, std::uint32_t hash);
  void grow_entries();
  void fault_ahead();

  /// For the table, and for the place of the links, which moves as they grow.
  std::mutex table_mutex_;
  std::shared_mutex place_mutex_;
  /// The bytes of links that are in use, and those whose pages a thread has asked for.
  std::atomic<std::size_t> used_ = 0;
  std::atomic<std::size_t> faulted_ = 0;
  PageArray<Link> links_;
  std::uint32_t count_ = 0;
  /// A hash table with linear probing.
  std::vector<Entry> entries_;
};

}  // namespace knmesh
