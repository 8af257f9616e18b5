#pragma once

#include <array>
#include <span>

#include "solver/boundary/links/condition.h"
#include "solver/storage/packs.h"

namespace knmesh {

/// For each wall cell of a block, the momentum that its links give to the wall and the mass that
/// they add. The leaves come first.
template <typename Real>
struct WallSums {
  using Four [[gnu::vector_size(4 * sizeof(Real))]] = Real;

  struct Entry {
    Four sums;
  };

  Four& operator[](std::size_t entry) { return entries[entry].sums; }

  std::array<Entry, kBlock + kMostLanes> entries;
};

/// One of `PlainLinks`. Its cells are those of `SurfaceLinks::Link`, but `own` counts from the
/// start of its block. `entry` is that cell's place in the `WallSums`.
template <typename Real>
struct PlainLink {
  std::uint16_t own;
  std::uint16_t entry;
  std::uint32_t behind;
  Real weight;
};

/// The plain links of one block, kind and direction.
struct PlainGroup {
  /// The populations that are interpolated with the outgoing one. `kBoth` has opposite weights.
  enum Kind : std::uint16_t { kFollowing, kOpposite, kBoth, kKinds };

  Index first;
  int count;
  std::uint16_t direction;
  Kind kind;
};

template <typename Real>
struct PlainBlock {
  Index first_cell;
  std::span<const PlainGroup> groups;
  const PlainLink<Real>* links;
  std::span<const Cell> velocities;
  std::span<const double> weights;
};

/// The loops of a wall that are compiled for each SIMD instruction set.
template <typename Real>
struct WallKernels {
  /// Replaces the outgoing populations of a block by the returning ones, with a density shift.
  void (*bounce)(const PlainBlock<Real>& block, const Stepped<Real>& step, double shift,
                 WallSums<Real>& sums);
  /// Adds the first `leaves` entries to a tally, and overwrites the entries after them. `arms` has
  /// the leaves' coordinates relative to the body's centre, and `kMostLanes` more finite numbers.
  void (*add_loads)(WallSums<Real>& sums, Index leaves, const std::array<const Real*, 3>& arms,
                    PatchTally& tally);
};

template <typename Real>
WallKernels<Real> select_wall_kernels();

}  // namespace knmesh
