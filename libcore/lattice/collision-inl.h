// The collisions, each written once for any lattice, SIMD width and precision. Each offers:
//
//   measure(f)                 the moments that it relaxes
//   equilibrium(m, out)        its f_eq
//   assemble(m, out)           the populations that have the moments m
//   relax(f, m, rate, out)     the populations after the collision
//   push(rate)                 how much of a force to add to the velocity that relax() is given
//   encode(f, m, scale)        a cell's state: density, velocity, and f_neq times `scale`
//   decode(state)              the moments of a state
//   stress_of(numbers, a, b)   a component of the stress in one cell's state
//   emit(state, scale, out)    populations from a state, with its f_neq times `scale`
//   kNeedsPopulations          whether relax() and encode() read f
//
// A state is what levels exchange: all that the collision remembers of a cell.

// Highway compiles this header once for each SIMD target.
#if defined(KNMESH_LATTICE_COLLISION_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef KNMESH_LATTICE_COLLISION_INL_H
#undef KNMESH_LATTICE_COLLISION_INL_H
#else
#define KNMESH_LATTICE_COLLISION_INL_H
#endif

#include "lattice/moments-inl.h"
#include "lattice/relaxation.h"

HWY_BEFORE_NAMESPACE();
namespace knmesh::HWY_NAMESPACE {

/// The relaxation time of cells whose stress is `m.stress`. It is `time` without Smagorinsky's
/// model.
template <int D, typename V>
HWY_INLINE V relaxation_time(V time, double eddy_factor, const Moments<D, V>& m) {
  const V half = time * constant<V>(0.5);
  return half + hn::Sqrt(hn::MulAdd(constant<V>(eddy_factor), stress_norm(m), half * half));
}

/// The same, when `m.stress` times `scale` is the stress over the relaxation time.
template <int D, typename V>
HWY_INLINE V relaxation_time(V time, double eddy_factor, const Moments<D, V>& m, double scale) {
  return hn::MulAdd(constant<V>(eddy_factor * scale), stress_norm(m), time);
}

/// The mean over the populations of |f_neq / f_eq|, for cells with the moments `m`.
template <typename Set, typename Operator, typename V>
HWY_INLINE V knudsen_sensor(const Populations<V, Set::kSize>& f,
                            const Moments<Set::kDimension, V>& m) {
  // Adding fractions over a common denominator saves divisions. Three of them, since the product
  // of all f_eq would be too small for a float.
  struct Fractions {
    HWY_INLINE void put(int q, V rest) {
      const V whole = hn::Abs(rest + constant<V>(Set::kWeights[q]));
      tops[q % 3] = hn::MulAdd(tops[q % 3], whole, hn::Abs(f.get(q) - rest) * bottoms[q % 3]);
      bottoms[q % 3] *= whole;
    }

    const Populations<V, Set::kSize>& f;
    Triple<V> tops;
    Triple<V> bottoms;
  };
  const V zero = constant<V>(0);
  const V one = constant<V>(1);
  Fractions sums{f, {zero, zero, zero}, {one, one, one}};
  Operator::equilibrium(m, sums);
  return (sums.tops[0] / sums.bottoms[0] + sums.tops[1] / sums.bottoms[1] +
          sums.tops[2] / sums.bottoms[2]) *
         constant<V>(1.0 / Set::kSize);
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
