#pragma once

#include <cstddef>

namespace knmesh {

/// Asks for a cache line. GCC would drop a call of a function that does nothing else.
inline void fetch(const void* place) {
  __builtin_prefetch(place);
  asm volatile("");
}

/// Asks for as many items again as follow these, for a table of which each task takes a short piece
/// in turn. Between two tasks a sweep has drowned the processor's own prefetchers. The addresses
/// may lie beyond the table.
template <typename Item>
void fetch_following(const Item* items, std::ptrdiff_t count) {
  constexpr std::ptrdiff_t kLine = 64;
  const auto bytes = count * static_cast<std::ptrdiff_t>(sizeof(Item));
  const auto* end = reinterpret_cast<const char*>(items + count);
  for (std::ptrdiff_t at = 0; at < bytes; at += kLine) fetch(end + at + kLine);
}

}  // namespace knmesh
