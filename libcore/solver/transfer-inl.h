// Highway compiles this header once for each SIMD target.
#if defined(KNMESH_SOLVER_TRANSFER_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef KNMESH_SOLVER_TRANSFER_INL_H
#undef KNMESH_SOLVER_TRANSFER_INL_H
#else
#define KNMESH_SOLVER_TRANSFER_INL_H
#endif

#include <algorithm>
#include <bit>

#include "lattice/moments-inl.h"
#include "solver/transfer.h"

HWY_BEFORE_NAMESPACE();
namespace knmesh::HWY_NAMESPACE {

/// Averages and interpolates states of N numbers. The vector lanes run over a state's numbers, so
/// an interface is equally fast whichever way it faces.
template <int D, int N, typename Real>
class TransferKernels {
  using Tag = hn::CappedTag<Real, std::min(std::bit_ceil(unsigned{N}), 16U)>;
  using V = hn::Vec<Tag>;
  static constexpr int kLanes = hn::MaxLanes(Tag());
  static constexpr int kChildren = 1 << D;

 public:
  static void average(const std::uint32_t* sources, const Real* fine, Index begin, Index end,
                      Real* covered) {
    for (Index cell = begin; cell < end; ++cell) {
      for (int first = 0; first < N; first += kLanes) {
        V sum = constant<V>(0);
        KNMESH_UNROLL
        for (int k = 0; k < kChildren; ++k)
          sum += load(fine + first, sources[cell * kChildren + k]);
        store(sum * constant<V>(1.0 / kChildren), first, covered + cell * N);
      }
    }
  }

  static void prolong(const Prolongation& how, const Real* coarse, Index begin, Index end,
                      Real* ghosts) {
    for (Index cell = begin; cell < end; ++cell) {
      const std::uint32_t* sources = how.sources.data() + cell * Prolongation::width(D);
      for (int first = 0; first < N; first += kLanes) {
        const std::array<V, kChildren> values =
            children(coarse + first, sources, how.weights[how.kinds[cell]]);
        KNMESH_UNROLL
        for (int k = 0; k < kChildren; ++k) {
          const Index ghost = how.targets[(cell * kChildren + k) / 2] + k % 2;
          store(values[k], first, ghosts + ghost * N);
        }
      }
    }
  }

 private:
  static HWY_INLINE V load(const Real* states, Index state) {
    return hn::LoadU(Tag(), states + state * N);
  }

  /// The numbers of a state from `first` on, without touching the next state.
  static HWY_INLINE void store(V value, int first, Real* state) {
    if (first + kLanes <= N) {
      hn::StoreU(value, Tag(), state + first);
    } else {
      hn::BlendedStore(value, hn::FirstN(Tag(), N % kLanes), Tag(), state + first);
    }
  }

  static HWY_INLINE std::array<V, kChildren> children(const Real* states,
                                                      const std::uint32_t* sources,
                                                      const Prolongation::Weights& weights) {
    // Term k goes with the product of the signs along the axes whose bits are set in k.
    std::array<V, kChildren> terms;
    terms[kChildren - 1] = constant<V>(0);
    terms[0] = load(states, *sources++);
    KNMESH_UNROLL
    for (int a = 0; a < D; ++a) {
      const V first = (load(states, *sources++) - terms[0]) * hn::Set(Tag(), weights.slope[a][0]);
      terms[1 << a] = hn::MulAdd(load(states, *sources++) - terms[0],
                                 hn::Set(Tag(), weights.slope[a][1]), first);
    }
    constexpr std::array<int, 3> kPairs{3, 5, 6};
    KNMESH_UNROLL
    for (int pair = 0; pair < D * (D - 1) / 2; ++pair, sources += 4) {
      const V low = load(states, sources[1]) - load(states, sources[0]);
      const V high = load(states, sources[3]) - load(states, sources[2]);
      terms[kPairs[pair]] = (high - low) * hn::Set(Tag(), weights.cross[pair]);
    }
    KNMESH_UNROLL
    for (int a = 0; a < D; ++a) {
      KNMESH_UNROLL
      for (int k = 0; k < kChildren; ++k) {
        if ((k >> a & 1) == 0) continue;
        const V even = terms[k - (1 << a)];
        terms[k - (1 << a)] = even - terms[k];
        terms[k] = even + terms[k];
      }
    }
    return terms;
  }
};

}  // namespace knmesh::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
