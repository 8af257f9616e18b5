#pragma once

#include <bit>
#include <cstdint>
#include <span>
#include <vector>

#include "mesh/cell_index.h"

namespace knmesh {

// A level keeps one array per population over its stored cells, and streams in place with the AA
// pattern (Bailey et al. 2009). In each step a cell owns one slot per direction q. It reads the
// population that arrives against q from that slot, and writes the one that leaves along q to it:
//
//   an open link      array q, at the neighbour along q
//   a blocked link    array opposite(q), at the cell itself
//
// On even steps every link counts as blocked. On odd steps a link is blocked if no stored cell
// lies at its end, and that is half-way bounce-back: a resting wall costs no storage and no pass.

/// One bit for each lane of a SIMD vector.
using LaneMask = std::uint16_t;
inline constexpr int kMostLanes = 16;

/// Where the lanes of a pack find their slots for one direction.
struct Link {
  /// From a cell to its neighbour, the same for all open lanes.
  std::int32_t offset;
  LaneMask open;
  LaneMask blocked;
  /// The open lanes on which the kernel counts what crosses between a leaf and a ghost. For the
  /// resting direction, those of them that are ghosts.
  LaneMask counted;
  LaneMask unused;  // Links are compared as bytes, so they may have no padding.
};

/// One SIMD vector of consecutive stored cells. It may cross the ends of rows.
struct Pack {
  std::uint32_t first;
  /// The start of the pack's links in the list, one per direction. Like packs share them.
  std::uint32_t links : 31;
  /// Whether all lanes are active and all links open and not counted, so that no masks are needed.
  std::uint32_t plain : 1;
  /// How many active cells the packs before this one have.
  std::uint32_t ordinal;
  /// Where the state of the first tapped lane goes.
  std::uint32_t first_tap;
  LaneMask active;
  /// The lanes whose state another level needs.
  LaneMask tapped;
};

enum class Parity { kEven, kOdd };

struct PackList {
  std::vector<Pack> packs;
  std::vector<Link> links;
};

/// What the packs of one level are cut from.
struct PackSource {
  const CellIndex& stored;
  const Grid& grid;
  std::span<const Cell> velocities;
  int lanes;
};

/// Packs that cover `cells`, a subset of the stored ones, in order. Even packs start on multiples
/// of the lane count. The cells of `tapped` are marked and numbered in their order.
/// `counted` is empty, or has for each stored cell a bit for each direction of `Link::counted`.
PackList make_packs(const PackSource& source, const CellSet& cells, Parity parity,
                    const CellSet& tapped = {}, std::span<const std::uint32_t> counted = {});

}  // namespace knmesh
