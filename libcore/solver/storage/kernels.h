#pragma once

#include <span>

#include "base/exact_sum.h"
#include "lattice/batch.h"
#include "solver/storage/packs.h"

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
  /// What sponges and wall functions add to each stored cell's relaxation time, or null.
  const Real* added_times = nullptr;
  /// The momentum that the body force adds in a step. A cell's velocity is its momentum before the
  /// collision and half of this; states hold that velocity.
  Vec force{};
  bool forced = false;
  /// Whether slots are worth fetching ahead.
  bool beyond_cache = false;
  /// Where a sweep adds the Knudsen sensor of each stored cell, or null.
  Real* knudsen = nullptr;
};

struct SweepResult {
  /// The first stored cell whose speed is not below the speed of sound, or kAbsent.
  Index diverged = kAbsent;
  /// What the leaves have gained on the counted links. An odd step reads what crossed them in the
  /// even step and writes what crosses now, so this is for both.
  ExactSum<> gain;
};

/// The time step's inner loops for one model on one SIMD target. Each works on some of a list's
/// packs, whose links hold all that depends on the parity.
template <typename Real>
struct Kernels {
  /// Collides and streams, and keeps the states of donor cells.
  using Sweep = SweepResult (*)(const LevelView<Real>&, std::span<const Pack>, const Link*);

  int lanes;
  /// Whether they write whole vectors, with the lanes of other cells as they found them.
  bool rewrite_idle_lanes;
  int state_size;
  Sweep sweep;
  /// Collides and streams cells from their states, which begin with that of the first pack.
  void (*inject)(const LevelView<Real>&, std::span<const Pack>, const Link*, const Real* states);
  /// As `Level::read`, from the packs that hold those leaves.
  void (*read)(const LevelView<Real>&, std::span<const Pack>, const Link*, Index begin, Index end,
               PopulationBatch& batch, Index at);
  /// Likewise as `Level::measure`.
  void (*measure)(const LevelView<Real>&, std::span<const Pack>, const Link*, Index begin,
                  Index end, FlowBatch& flow, Index at);
};

/// The kernels for the best SIMD target of this processor.
template <typename Real>
Kernels<Real> select_kernels(const Model& model);
template <>
Kernels<float> select_kernels(const Model& model);
template <>
Kernels<double> select_kernels(const Model& model);

}  // namespace knmesh
