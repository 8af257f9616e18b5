// Highway compiles this header once for each SIMD target.
#if defined(KNMESH_LATTICE_BGK_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef KNMESH_LATTICE_BGK_INL_H
#undef KNMESH_LATTICE_BGK_INL_H
#else
#define KNMESH_LATTICE_BGK_INL_H
#endif

#include "lattice/collision-inl.h"

HWY_BEFORE_NAMESPACE();
namespace knmesh::HWY_NAMESPACE {

/// One relaxation rate for everything, towards the second-order equilibrium.
template <typename Set, typename V>
struct Bgk : CollisionBase<Set, V, Set::kSize> {
  using Base = CollisionBase<Set, V, Set::kSize>;
  using Base::kConserved, Base::kD, Base::kQ;
  using typename Base::CellMoments, typename Base::Cells, typename Base::State;
  static constexpr bool kNeedsPopulations = true;

  template <typename Source>
  static HWY_INLINE CellMoments measure(Source& f) {
    return moments<Set, V>(f);
  }

  template <typename Sink>
  static HWY_INLINE void equilibrium(const CellMoments& m, Sink& out) {
    Cells nothing;
    KNMESH_UNROLL
    for (int q = 0; q < kQ; ++q) nothing.put(q, constant<V>(0));
    mix(m, constant<V>(1), nothing, constant<V>(1), out);
  }

  template <typename Sink>
  static HWY_INLINE void assemble(const CellMoments& m, Sink& out) {
    Cells departure;
    KNMESH_UNROLL
    for (int q = 0; q < kQ; ++q) {
      V sum = constant<V>(0);
      KNMESH_UNROLL
      for (int k = 0; k < m.kStressSize; ++k) {
        const int product = Set::kVelocities[q][m.kRow[k]] * Set::kVelocities[q][m.kColumn[k]];
        const double hermite = k < kD ? product - 1.0 / 3 : 2 * product;
        sum = hn::MulAdd(constant<V>(4.5 * Set::kWeights[q] * hermite), m.stress[k], sum);
      }
      departure.put(q, sum);
    }
    mix(m, constant<V>(1), departure, constant<V>(1), out);
  }

  template <typename Sink>
  static HWY_INLINE void relax(const Cells& f, const CellMoments& m, V rate, Sink& out) {
    mix(m, rate, f, constant<V>(1) - rate, out);
  }

  /// Only the share `rate` of the equilibrium's momentum is taken up.
  static HWY_INLINE V push(V rate) { return constant<V>(1) / rate; }

  static HWY_INLINE State encode(const Cells& f, const CellMoments& m, V scale) {
    Cells departure;
    mix(m, hn::Neg(scale), f, scale, departure);
    State state;
    Base::put_conserved(m, state);
    KNMESH_UNROLL
    for (int q = 0; q < kQ; ++q) state[kConserved + q] = departure.get(q);
    return state;
  }

  static HWY_INLINE CellMoments decode(const State& state) {
    const Cells departure = departure_of(state);
    CellMoments m = raw_moments<Set, V>(departure);
    Base::take_conserved(state, m);
    return m;
  }

  template <typename Real>
  static HWY_INLINE Real stress_of(const Real* state, int a, int b) {
    Real sum = 0;
    KNMESH_UNROLL
    for (int q = 0; q < kQ; ++q) {
      const int product = Set::kVelocities[q][a] * Set::kVelocities[q][b];
      if (product != 0) sum += static_cast<Real>(product) * state[kConserved + q];
    }
    return sum;
  }

  template <typename Sink>
  static HWY_INLINE void emit(const State& state, V scale, Sink& out) {
    mix(decode(state), constant<V>(1), departure_of(state), scale, out);
  }

 private:
  static HWY_INLINE Cells departure_of(const State& state) {
    Cells departure;
    KNMESH_UNROLL
    for (int q = 0; q < kQ; ++q) departure.put(q, state[kConserved + q]);
    return departure;
  }

  /// `share` times f_eq, plus `other_share` times `other`. Opposite velocities go together.
  template <typename Sink>
  static HWY_INLINE void mix(const CellMoments& m, V share, const Cells& other, V other_share,
                             Sink& out) {
    const V isotropic = hn::NegMulAdd(constant<V>(1.5), squared_speed(m), m.excess);
    KNMESH_UNROLL
    for (int q = 0; q <= kQ / 2; ++q) {
      const int opposite = kQ - 1 - q;
      V projection = constant<V>(0);
      KNMESH_UNROLL
      for (int a = 0; a < kD; ++a) {
        if (Set::kVelocities[q][a] > 0) projection += m.velocity[a];
        if (Set::kVelocities[q][a] < 0) projection -= m.velocity[a];
      }
      const V weight = share * constant<V>(Set::kWeights[q]);
      const V odd = weight * constant<V>(3) * projection;
      const V even =
          hn::MulAdd(weight * constant<V>(4.5), projection * projection, weight * isotropic);
      out.put(q, hn::MulAdd(other_share, other.get(q), even + odd));
      if (opposite != q)
        out.put(opposite, hn::MulAdd(other_share, other.get(opposite), even - odd));
    }
  }
};

}  // namespace knmesh::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
