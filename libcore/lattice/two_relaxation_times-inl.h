// Highway compiles this header once for each SIMD target.
#if defined(KNMESH_LATTICE_TWO_RELAXATION_TIMES_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef KNMESH_LATTICE_TWO_RELAXATION_TIMES_INL_H
#undef KNMESH_LATTICE_TWO_RELAXATION_TIMES_INL_H
#else
#define KNMESH_LATTICE_TWO_RELAXATION_TIMES_INL_H
#endif

#include "lattice/collision-inl.h"

HWY_BEFORE_NAMESPACE();
namespace knmesh::HWY_NAMESPACE {

/// Relaxes the even and the odd part of each pair of opposite populations at a rate of its own,
/// towards the second-order equilibrium (Ginzburg's TRT). With equal rates it is BGK.
template <typename Set, typename V>
struct TwoRelaxationTimes : CollisionBase<Set, V, Set::kSize> {
  using Base = CollisionBase<Set, V, Set::kSize>;
  using Base::kConserved, Base::kD, Base::kQ;
  using typename Base::CellMoments, typename Base::Cells, typename Base::State;
  using Factors = EvenOdd<V>;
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
    mix(m, one(), nothing, one(), out);
  }

  template <typename Sink>
  static HWY_INLINE void assemble(const CellMoments& m, Sink& out) {
    Cells departure;
    KNMESH_UNROLL
    for (int q = 0; q < kQ; ++q) departure.put(q, of_stress(q, m));
    mix(m, one(), departure, one(), out);
  }

  template <typename Sink>
  static HWY_INLINE void relax(const Relaxation& relaxation, const Cells& f, const CellMoments& m,
                               V rate, const Vec& force, Sink& out) {
    if (relaxation.magic == 0) return relax_at_one_rate(f, m, rate, out);
    const Factors own = both_rates(relaxation, rate, constant<V>(1));
    // The equilibrium passes on the share `own.odd` of its momentum, which holds half of the
    // force.
    const V rest = hn::NegMulAdd(own.odd, constant<V>(0.5), constant<V>(1));
    std::array<V, kD> momentum;
    KNMESH_UNROLL
    for (int a = 0; a < kD; ++a)
      momentum[a] = hn::MulAdd(rest, constant<V>(force[a]), own.odd * m.velocity[a]);
    mix(m, rate, momentum, f, {constant<V>(1) - rate, constant<V>(1) - own.odd}, out);
  }

  /// With two rates, only the fluid's true velocity keeps a steady flow free of the viscosity's
  /// lattice value. With one, the shift alone carries the force.
  static HWY_INLINE V push(const Relaxation& relaxation, V rate) {
    return relaxation.magic > 0 ? constant<V>(0.5) : constant<V>(1) / rate;
  }

  static HWY_INLINE State encode(const Cells& f, const CellMoments& m, const Factors& scale) {
    Cells departure;
    mix(m, {hn::Neg(scale.even), hn::Neg(scale.odd)}, f, scale, departure);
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
  static HWY_INLINE void emit(const State& state, const Factors& scale, Sink& out) {
    mix(decode(state), one(), departure_of(state), scale, out);
  }

 private:
  static HWY_INLINE Factors one() { return {constant<V>(1), constant<V>(1)}; }

  /// The f_neq that has nothing but the stress of `m`.
  static HWY_INLINE V of_stress(int q, const CellMoments& m) {
    V sum = constant<V>(0);
    KNMESH_UNROLL
    for (int k = 0; k < m.kStressSize; ++k) {
      const int product = Set::kVelocities[q][m.kRow[k]] * Set::kVelocities[q][m.kColumn[k]];
      const double hermite = k < kD ? product - 1.0 / 3 : 2 * product;
      if (hermite != 0)
        sum = hn::MulAdd(constant<V>(4.5 * Set::kWeights[q] * hermite), m.stress[k], sum);
    }
    return sum;
  }

  static HWY_INLINE Cells departure_of(const State& state) {
    Cells departure;
    KNMESH_UNROLL
    for (int q = 0; q < kQ; ++q) departure.put(q, state[kConserved + q]);
    return departure;
  }

  /// `share` times f_eq, plus `other_share` times `other`.
  template <typename Sink>
  static HWY_INLINE void mix(const CellMoments& m, const Factors& share, const Cells& other,
                             const Factors& other_share, Sink& out) {
    std::array<V, kD> momentum;
    KNMESH_UNROLL
    for (int a = 0; a < kD; ++a) momentum[a] = share.odd * m.velocity[a];
    mix(m, share.even, momentum, other, other_share, out);
  }

  static HWY_INLINE V even_equilibrium(V weight, V projection, V isotropic) {
    return hn::MulAdd(weight * constant<V>(4.5), projection * projection, weight * isotropic);
  }

  /// BGK needs no sums and differences of opposite populations.
  template <typename Sink>
  static HWY_INLINE void relax_at_one_rate(const Cells& f, const CellMoments& m, V rate,
                                           Sink& out) {
    const V isotropic = hn::NegMulAdd(constant<V>(1.5), squared_speed(m), m.excess);
    const V kept = constant<V>(1) - rate;
    KNMESH_UNROLL
    for (int q = 0; q <= kQ / 2; ++q) {
      const int opposite = kQ - 1 - q;
      const V projection = projected<Set>(q, m.velocity);
      const V weight = rate * constant<V>(Set::kWeights[q]);
      const V odd = weight * constant<V>(3) * projection;
      const V even = even_equilibrium(weight, projection, isotropic);
      out.put(q, hn::MulAdd(kept, f.get(q), even + odd));
      if (opposite != q) out.put(opposite, hn::MulAdd(kept, f.get(opposite), even - odd));
    }
  }

  /// As `mix`, with the odd part of f_eq given by its momentum.
  template <typename Sink>
  static HWY_INLINE void mix(const CellMoments& m, V even_share, const std::array<V, kD>& momentum,
                             const Cells& other, const Factors& other_share, Sink& out) {
    const V isotropic = hn::NegMulAdd(constant<V>(1.5), squared_speed(m), m.excess);
    const V of_sum = other_share.even * constant<V>(0.5);
    const V of_difference = other_share.odd * constant<V>(0.5);
    KNMESH_UNROLL
    for (int q = 0; q <= kQ / 2; ++q) {
      const int opposite = kQ - 1 - q;
      const V projection = projected<Set>(q, m.velocity);
      const V weight = even_share * constant<V>(Set::kWeights[q]);
      const V even = hn::MulAdd(of_sum, other.get(q) + other.get(opposite),
                                even_equilibrium(weight, projection, isotropic));
      if (opposite == q) return out.put(q, even);
      const V odd = hn::MulAdd(of_difference, other.get(q) - other.get(opposite),
                               constant<V>(3 * Set::kWeights[q]) * projected<Set>(q, momentum));
      out.put(q, even + odd);
      out.put(opposite, even - odd);
    }
  }
};

}  // namespace knmesh::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
