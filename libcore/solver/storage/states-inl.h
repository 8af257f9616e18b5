// Highway compiles this header once for each SIMD target.
#if defined(KNMESH_SOLVER_STATES_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef KNMESH_SOLVER_STATES_INL_H
#undef KNMESH_SOLVER_STATES_INL_H
#else
#define KNMESH_SOLVER_STATES_INL_H
#endif

#include <algorithm>
#include <bit>
#include <cstring>

#include "lattice/moments-inl.h"
#include "solver/storage/packs.h"

HWY_BEFORE_NAMESPACE();
namespace knmesh::HWY_NAMESPACE {

/// Turns N vectors, each with one number of every lane's state, into one state after another, and
/// back. It holds them half-way: transposed within squares of 128 bits, which shuffles do at little
/// cost, so that a state is a few copies of that size.
template <typename V, int N>
class StateTiles {
  using Tag = hn::DFromV<V>;
  using Real = hn::TFromV<V>;
  static constexpr int kLanes = hn::MaxLanes(Tag());
  static constexpr int kSide = std::min<int>(16 / sizeof(Real), kLanes);
  static constexpr int kTiles = (N + kSide - 1) / kSide;
  using Tile = std::array<V, kSide>;

 public:
  HWY_INLINE void set(const std::array<V, N>& state) {
    KNMESH_UNROLL
    for (int tile = 0; tile < kTiles; ++tile) {
      Tile rows;
      KNMESH_UNROLL
      for (int k = 0; k < kSide; ++k) rows[k] = state[first_of(tile) + k];
      transpose(rows);
      KNMESH_UNROLL
      for (int k = 0; k < kSide; ++k) hn::Store(rows[k], Tag(), numbers_[tile][k].data());
    }
  }

  HWY_INLINE void get(std::array<V, N>& state) const {
    KNMESH_UNROLL
    for (int tile = 0; tile < kTiles; ++tile) {
      Tile rows;
      KNMESH_UNROLL
      for (int k = 0; k < kSide; ++k) rows[k] = hn::Load(Tag(), numbers_[tile][k].data());
      transpose(rows);
      KNMESH_UNROLL
      for (int k = 0; k < kSide; ++k) state[first_of(tile) + k] = rows[k];
    }
  }

  /// Copies the states of some lanes to or from consecutive ones in memory.
  HWY_INLINE void write(LaneMask lanes, Real* states) {
    for_each_piece(lanes, [&](Real* piece, Index at) { copy(piece, states + at); });
  }
  HWY_INLINE void read(LaneMask lanes, const Real* states) {
    for_each_piece(lanes, [&](Real* piece, Index at) { copy(states + at, piece); });
  }

  void clear() { numbers_ = {}; }

 private:
  /// The last tile overlaps the one before, so that none reaches past a state.
  static constexpr int first_of(int tile) { return std::min(tile * kSide, N - kSide); }

  static HWY_INLINE void copy(const Real* from, Real* to) {
    std::memcpy(to, from, kSide * sizeof(Real));
  }

  template <typename Visit>
  HWY_INLINE void for_each_piece(LaneMask lanes, Visit&& visit) {
    const auto visit_lane = [&](unsigned lane, Index state) {
      KNMESH_UNROLL
      for (int tile = 0; tile < kTiles; ++tile)
        visit(&numbers_[tile][lane % kSide][lane / kSide * kSide], state * N + first_of(tile));
    };
    if (lanes == (1U << kLanes) - 1) {
      KNMESH_UNROLL
      for (int lane = 0; lane < kLanes; ++lane) visit_lane(lane, lane);
      return;
    }
    Index state = 0;
    for (unsigned left = lanes; left != 0; left &= left - 1)
      visit_lane(std::countr_zero(left), state++);
  }

  static HWY_INLINE void transpose([[maybe_unused]] Tile& rows) {
#if HWY_TARGET != HWY_SCALAR
    KNMESH_UNROLL
    for (int width = 1; width < kSide; width *= 2) {
      const Tile before = rows;
      KNMESH_UNROLL
      for (int k = 0; k < kSide / 2; ++k) {
        rows[2 * k] = hn::InterleaveLower(Tag(), before[k], before[k + kSide / 2]);
        rows[2 * k + 1] = hn::InterleaveUpper(Tag(), before[k], before[k + kSide / 2]);
      }
    }
#endif
  }

  HWY_ALIGN std::array<std::array<std::array<Real, kLanes>, kSide>, kTiles> numbers_;
};

}  // namespace knmesh::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
