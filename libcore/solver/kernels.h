#pragma once

#include <span>

#include "lattice/batch.h"
#include "solver/packs.h"
#include "solver/transfer.h"

namespace knmesh {

/// The distance between arrays. It leaves room for a whole vector on both sides of each, and is
/// an odd number of cache lines, so that the arrays do not compete for cache sets.
template <typename Real>
Index array_stride(Index cells) {
  constexpr Index kLine = 64 / sizeof(Real);
  constexpr Index kPage = 4096 / sizeof(Real);
  return (cells + 2 * kMostLanes + kPage - 1) / kPage * kPage + 9 * kLine;
}

/// What the kernels see of a level.
template <typename Real>
struct LevelView {
  /// Population q of stored cell i is at `q * stride + i`.
  Real* populations;
  Index stride;
  Relaxation relaxation;
  /// The time step, with the coarsest level's as 1. States hold f_neq over the relaxation time
  /// and over this step, which is the same on every level (Dupuis and Chopard 2003).
  double time_step;
  /// One state after another. Reading a whole vector from the last one must be safe.
  Real* states;
  /// What a sponge adds to each stored cell's relaxation time, or null.
  const Real* sponge = nullptr;
  /// The momentum that the body force adds in a step. A cell's velocity is its momentum before the
  /// collision and half of this; states hold that velocity.
  Vec force{};
  bool forced = false;
  /// Whether scattered slots are worth fetching ahead.
  bool beyond_cache = false;
  /// Where the odd sweep puts what each of its packs has counted, or null; and the first of those.
  Real* gains = nullptr;
  const Pack* odd_packs = nullptr;
};

/// The time step's inner loops for one model on one SIMD target. Each works on some of a list's
/// packs, so that threads can share the list.
template <typename Real>
struct Kernels {
  /// Collides and streams, and keeps the states of tapped cells. Returns the first stored cell
  /// whose speed is not below the speed of sound, or kAbsent.
  using Sweep = Index (*)(const LevelView<Real>&, std::span<const Pack>, const Link*);

  /// Collides and streams cells from their states, which are in the order of the list's cells.
  using Inject = void (*)(const LevelView<Real>&, std::span<const Pack>, const Link*,
                          const Real* states);
  /// As `Level::read`, from the packs that hold those leaves.
  using Read = void (*)(const LevelView<Real>&, std::span<const Pack>, const Link*, Index begin,
                        Index end, PopulationBatch& batch, Index at);

  int lanes;
  int state_size;
  /// By parity.
  std::array<Sweep, 2> sweep;

  std::array<Inject, 2> inject;
  std::array<Read, 2> read;
  /// The states of some covered cells, from their children's. Here and below, `spacing` is the
  /// coarse level's, with the coarsest level's as 1.
  void (*average)(const std::uint32_t* sources, const Real* fine, double spacing, Index begin,
                  Index end, Real* covered);
  /// The states of the children of some border cells.
  void (*prolong)(const Prolongation&, const Real* coarse, double spacing, Index begin, Index end,
                  Real* ghosts);
};

/// The kernels for the best SIMD target of this processor.
template <typename Real>
Kernels<Real> select_kernels(const Model& model);
template <>
Kernels<float> select_kernels(const Model& model);
template <>
Kernels<double> select_kernels(const Model& model);

}  // namespace knmesh
