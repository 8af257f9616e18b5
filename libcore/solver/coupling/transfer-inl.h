// Highway compiles this header once for each SIMD target.
#if defined(KNMESH_SOLVER_TRANSFER_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef KNMESH_SOLVER_TRANSFER_INL_H
#undef KNMESH_SOLVER_TRANSFER_INL_H
#else
#define KNMESH_SOLVER_TRANSFER_INL_H
#endif

#include <hwy/cache_control.h>

#include <algorithm>
#include <bit>

#include "solver/coupling/transfer_kernels.h"
#include "solver/storage/slots-inl.h"

HWY_BEFORE_NAMESPACE();
namespace knmesh::HWY_NAMESPACE {

/// Moves states between a cell and its children. The vector lanes run over a state's numbers, so an
/// interface is equally fast whichever way it faces.
///
/// A state holds values at a cell's centre, so the children's mean exceeds their parent by
/// h^2 / 32 times the Laplacian. Left out, that is a step in the velocity at every interface. It
/// needs no wider stencil: the Laplacian of the velocity is twice the divergence of the strain
/// rate, which the states hold.
template <typename Set, typename Operator>
class StateTransfers {
  using Real = hn::TFromV<typename Operator::Vector>;
  static constexpr int D = Operator::kD;
  static constexpr int N = Operator::kStateSize;
  using Tag = hn::CappedTag<Real, std::min(kHasMaskedStore ? std::bit_ceil(unsigned{N})
                                                           : std::bit_floor(unsigned{N}),
                                           16U)>;
  using V = hn::Vec<Tag>;
  static constexpr int kLanes = hn::MaxLanes(Tag());
  static constexpr int kParts = (N + kLanes - 1) / kLanes;
  static constexpr int kChildren = 1 << D;

  /// A state over a cell's children, one vector of it after another. Term k goes with the product
  /// of the children's signs along the axes whose bits are set in k.
  using Terms = std::array<std::array<V, kChildren>, kParts>;

 public:
  static TransferKernels<Real> get() { return {average, prolong, fit}; }

 private:
  static void average(const Restriction& how, const Real* fine, double spacing, Index begin,
                      Index end, Real* coarse) {
    const std::uint32_t* sources = how.sources.data();
    const std::uint32_t* targets = how.targets.data();
    for (Index cell = begin; cell < end; ++cell) {
      hwy::Prefetch(sources + cell * kChildren + 128);
      hwy::Prefetch(coarse + (Index{targets[cell]} + 16) * N);
      Terms terms;
      KNMESH_UNROLL
      for (int part = 0; part < kParts; ++part) {
        KNMESH_UNROLL
        for (int k = 0; k < kChildren; ++k)
          terms[part][k] = load(fine + first_of(part), sources[cell * kChildren + k]);
        butterflies<true>(terms[part]);
      }
      add_curvature(-spacing, terms);
      KNMESH_UNROLL
      for (int part = 0; part < kParts; ++part)
        store(terms[part][0] * constant<V>(1.0 / kChildren),
              coarse + Index{targets[cell]} * N + first_of(part));
    }
  }

  static void prolong(const Prolongation& how, const Real* coarse, double spacing, Index begin,
                      Index end, Real* ghosts) {
    // Copies that the stores cannot alias.
    const std::uint32_t* all_sources = how.sources.data();
    const std::uint32_t* targets = how.targets.data();
    const std::uint16_t* kinds = how.kinds.data();
    const Prolongation::Weights* weights = how.weights.data();
    for (Index cell = begin; cell < end; ++cell) {
      const std::uint32_t* sources = all_sources + cell * Prolongation::width(D);
      hwy::Prefetch(sources + 256);
      hwy::Prefetch(targets + cell * kChildren / 2 + 64);
      Terms terms;
      KNMESH_UNROLL
      for (int part = 0; part < kParts; ++part)
        terms[part] = differences(coarse + first_of(part), sources, weights[kinds[cell]]);
      add_curvature(spacing, terms);
      KNMESH_UNROLL
      for (int part = 0; part < kParts; ++part) {
        butterflies<false>(terms[part]);
        KNMESH_UNROLL
        for (int k = 0; k < kChildren; ++k) {
          const Index ghost = Index{targets[cell * (kChildren / 2) + k / 2]} + k % 2;
          store(terms[part][k], ghosts + ghost * N + first_of(part));
        }
      }
    }
  }

  static void fit(const FittedTransfer& how, const Real* sources, Index begin, Index end,
                  Real* targets, Index first) {
    const auto is_velocity = [](int part) {
      const V number = hn::Iota(Tag(), first_of(part));
      return hn::And(number > constant<V>(0), number <= constant<V>(D));
    };
    for (Index row = begin; row < end; ++row) {
      std::array<V, kParts> sums;
      sums.fill(constant<V>(0));
      for (const FittedTransfer::Term& term : how.terms_of(row)) {
        const V weight = constant<V>(term.weight);
        KNMESH_UNROLL
        for (int part = 0; part < kParts; ++part) {
          const V own =
              first_of(part) <= D
                  ? hn::IfThenElse(is_velocity(part), constant<V>(term.velocity_weight), weight)
                  : weight;
          sums[part] = hn::MulAdd(own, load(sources + first_of(part), term.source), sums[part]);
        }
      }
      Real* target = targets + (how.rows[row].target - first) * N;
      KNMESH_UNROLL
      for (int part = 0; part < kParts; ++part) store(sums[part], target + first_of(part));
      if (how.sliding.empty()) continue;
      for (int a = 0; a < D; ++a) target[1 + a] += static_cast<Real>(how.rows[row].from_wall[a]);
    }
  }

  /// The last vector of a state overlaps the one before.
  static constexpr int first_of(int part) {
    return std::min(part * kLanes, std::max(N - kLanes, 0));
  }

  /// Turns the children into their number times the terms, or else the terms into the children.
  template <bool kToTerms>
  static HWY_INLINE void butterflies(std::array<V, kChildren>& values) {
    KNMESH_UNROLL
    for (int a = 0; a < D; ++a) {
      KNMESH_UNROLL
      for (int k = 0; k < kChildren; ++k) {
        if ((k >> a & 1) == 0) continue;
        const V low = values[k - (1 << a)];
        values[k - (1 << a)] = kToTerms ? low + values[k] : low - values[k];
        values[k] = kToTerms ? values[k] - low : low + values[k];
      }
    }
  }

  /// Raises the mean velocity by the Laplacian's term, or lowers it if `spacing` is negative. A
  /// slope term is h / 4 times the derivative, and a state's stress is -2/3 of the strain rate.
  static HWY_INLINE void add_curvature(double spacing, Terms& terms) {
    HWY_ALIGN std::array<std::array<Real, kParts * kLanes>, D> slopes;
    KNMESH_UNROLL
    for (int b = 0; b < D; ++b) {
      KNMESH_UNROLL
      for (int part = 0; part < kParts; ++part)
        hn::StoreU(terms[part][1 << b], Tag(), &slopes[b][first_of(part)]);
    }
    KNMESH_UNROLL
    for (int a = 0; a < D; ++a) {
      Real divergence = 0;
      KNMESH_UNROLL
      for (int b = 0; b < D; ++b) divergence += Operator::stress_of(slopes[b].data(), a, b);
      KNMESH_UNROLL
      for (int part = 0; part < kParts; ++part) {
        const int lane = 1 + a - first_of(part);
        if (lane < 0 || lane >= kLanes) continue;
        const auto only = hn::Iota(Tag(), 0) == constant<V>(lane);
        terms[part][0] = hn::MulAdd(hn::IfThenElseZero(only, constant<V>(-0.375 * spacing)),
                                    hn::Set(Tag(), divergence), terms[part][0]);
      }
    }
  }

  static HWY_INLINE V load(const Real* states, Index state) {
    return hn::LoadU(Tag(), states + state * N);
  }

  /// It does not touch the next state.
  static HWY_INLINE void store(V value, Real* numbers) {
    if constexpr (kLanes <= N) {
      hn::StoreU(value, Tag(), numbers);
    } else {
      hn::BlendedStore(value, hn::FirstN(Tag(), N), Tag(), numbers);
    }
  }

  static HWY_INLINE std::array<V, kChildren> differences(const Real* states,
                                                         const std::uint32_t* sources,
                                                         const Prolongation::Weights& weights) {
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
    return terms;
  }
};

}  // namespace knmesh::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
