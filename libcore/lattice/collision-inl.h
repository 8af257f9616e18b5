// The collisions, each written once for any lattice, SIMD width and precision. Each offers:
//
//   measure(f)                 the moments that it relaxes
//   equilibrium(m, out)        its f_eq
//   assemble(m, out)           the populations that have the moments m
//   relax(r, f, m, rate, F, out)  the populations after the collision, under the force F
//   push(r, rate)              how much of a force to add to the velocity that relax() is given
//   rates(r, rate, factor, m)  the scale for encode(): as `both_rates`
//   times(r, time, less, factor, state)  the scale for emit(): as `both_times`
//   encode(f, m, scale)        a cell's state: density, velocity, and f_neq times `scale`
//   decode(state)              the moments of a state
//   stress_of(numbers, a, b)   a component of the stress in one cell's state
//   emit(state, scale, out)    populations from a state, with its f_neq times `scale`
//   kNeedsPopulations          whether relax() and encode() read f
//
// `r` is the level's `Relaxation`. Scales have a value for the even and one for the odd part of
// f_neq. A state is what levels exchange: all that the collision remembers of a cell.

// Highway compiles this header once for each SIMD target.
#if defined(KNMESH_LATTICE_COLLISION_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef KNMESH_LATTICE_COLLISION_INL_H
#undef KNMESH_LATTICE_COLLISION_INL_H
#else
#define KNMESH_LATTICE_COLLISION_INL_H
#endif

#include <type_traits>

#include "lattice/moments-inl.h"
#include "lattice/relaxation.h"

HWY_BEFORE_NAMESPACE();
namespace knmesh::HWY_NAMESPACE {

template <typename V>
struct EvenOdd {
  V even;
  V odd;
};

/// Both relaxation rates, times `factor`, from that of the even part.
template <typename V>
HWY_INLINE EvenOdd<V> both_rates(const Relaxation& relaxation, V rate, V factor) {
  if (relaxation.magic == 0) return {rate * factor, rate * factor};
  const V gap = constant<V>(2) - rate;
  const V odd = gap / hn::MulAdd(constant<V>(2 * relaxation.magic), rate, gap * constant<V>(0.5));
  return {rate * factor, odd * factor};
}

/// Both relaxation times, less `less` and then times `factor`.
template <typename V>
HWY_INLINE EvenOdd<V> both_times(const Relaxation& relaxation, V time, double less, double factor) {
  const V half = constant<V>(0.5);
  const V odd = relaxation.magic == 0 ? time : half + constant<V>(relaxation.magic) / (time - half);
  return {(time - constant<V>(less)) * constant<V>(factor),
          (odd - constant<V>(less)) * constant<V>(factor)};
}

/// What the subgrid viscosity goes with. For Smagorinsky's model that is the norm of the stress.
/// For the QR model (Verstappen 2011) it is the determinant over half the squared norm, where
/// vortices are stretched, and else 0. A plane flow has no determinant.
template <int D, typename V>
HWY_INLINE V eddy_stress(const Relaxation& relaxation, const Moments<D, V>& m) {
  if (!relaxation.is_qr) return hn::Sqrt(squared_stress(m));
  if constexpr (D == 2) {
    return constant<V>(0);
  } else {
    const auto& [xx, yy, zz, xy, xz, yz] = m.stress;
    const V determinant =
        hn::MulAdd(xx, hn::MulSub(yy, zz, yz * yz),
                   hn::MulAdd(xy, hn::MulSub(xz + xz, yz, xy * zz), hn::Neg(yy) * (xz * xz)));
    return hn::ZeroIfNegative(determinant) /
           hn::MulAdd(squared_stress(m), constant<V>(0.5), constant<V>(1e-30));
  }
}

/// The relaxation time of cells whose stress is `m.stress`. It is `time` without a subgrid model.
template <int D, typename V>
HWY_INLINE V relaxation_time(V time, const Relaxation& relaxation, const Moments<D, V>& m) {
  const V half = time * constant<V>(0.5);
  return half + hn::Sqrt(hn::MulAdd(constant<V>(relaxation.eddy_factor), eddy_stress(relaxation, m),
                                    half * half));
}

/// The same, when `m.stress` times `scale` is the stress over the relaxation time.
template <int D, typename V>
HWY_INLINE V relaxation_time(V time, const Relaxation& relaxation, const Moments<D, V>& m,
                             double scale) {
  return hn::MulAdd(constant<V>(relaxation.eddy_factor * scale), eddy_stress(relaxation, m), time);
}

/// For a sensor. AVX2 has a reciprocal of 12 bits and AVX-512 one of 14. A float's small f_neq has
/// no more.
template <typename V>
HWY_INLINE V add_ratio(V top, V bottom, V sum) {
  if constexpr (HWY_TARGET <= HWY_AVX2 && std::is_same_v<hn::TFromV<V>, float>) {
    return hn::MulAdd(top, hn::ApproximateReciprocal(bottom), sum);
  } else {
    return top / bottom + sum;
  }
}

/// The mean over the populations of |f_neq / f_eq|, for cells with the moments `m`.
template <typename Set, typename Operator, typename V, typename Source>
HWY_INLINE V knudsen_sensor(Source& f, const Moments<Set::kDimension, V>& m) {
  struct Ratios {
    HWY_INLINE void put(int q, V rest) {
      sums[q % 3] =
          add_ratio(hn::Abs(rest - f.get(q)), rest + constant<V>(Set::kWeights[q]), sums[q % 3]);
    }

    Source& f;
    Triple<V> sums;
  };
  Ratios ratios{f, {constant<V>(0), constant<V>(0), constant<V>(0)}};
  Operator::equilibrium(m, ratios);
  // An f_eq is negative only near the speed of sound.
  return hn::Abs(ratios.sums[0] + ratios.sums[1] + ratios.sums[2]) * constant<V>(1.0 / Set::kSize);
}

/// What all collisions share.
template <typename Set, typename V, int NonEquilibriumSize>
struct CollisionBase {
  static constexpr int kD = Set::kDimension;
  static constexpr int kQ = Set::kSize;
  static constexpr int kConserved = 1 + kD;
  static constexpr int kStateSize = kConserved + NonEquilibriumSize;
  using Vector = V;
  using Cells = Populations<V, kQ>;
  using State = std::array<V, kStateSize>;
  using CellMoments = Moments<kD, V>;

  static HWY_INLINE EvenOdd<V> rates(const Relaxation& relaxation, V rate, V factor,
                                     const CellMoments& /*m*/) {
    return both_rates(relaxation, rate, factor);
  }

  static HWY_INLINE EvenOdd<V> times(const Relaxation& relaxation, V time, double less,
                                     double factor, const State& /*state*/) {
    return both_times(relaxation, time, less, factor);
  }

  static HWY_INLINE void put_conserved(const CellMoments& m, State& state) {
    state[0] = m.excess;
    KNMESH_UNROLL
    for (int a = 0; a < kD; ++a) state[1 + a] = m.velocity[a];
  }

  static HWY_INLINE void take_conserved(const State& state, CellMoments& m) {
    m.excess = state[0];
    KNMESH_UNROLL
    for (int a = 0; a < kD; ++a) m.velocity[a] = state[1 + a];
  }
};

}  // namespace knmesh::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
