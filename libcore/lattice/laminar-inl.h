// Highway compiles this header once for each SIMD target.
#if defined(KNMESH_LATTICE_LAMINAR_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef KNMESH_LATTICE_LAMINAR_INL_H
#undef KNMESH_LATTICE_LAMINAR_INL_H
#else
#define KNMESH_LATTICE_LAMINAR_INL_H
#endif

#include "lattice/cumulant-inl.h"

HWY_BEFORE_NAMESPACE();
namespace knmesh::HWY_NAMESPACE {

/// The cumulant collision for resolved flows. All third cumulants relax at 2 less the rate of the
/// stress, which gives Ginzburg's magic parameter the value 1/4. The error of linear interpolation
/// at a wall then vanishes on average over the wall's positions between the cells.
///
/// Those cumulants are then a part of the solution, and without them a level interface would cause
/// an error of first order. So a state holds them too.
template <typename Set, typename V>
struct Laminar : Cumulant<Set, V> {
  using Base = Cumulant<Set, V>;
  using Base::kConserved, Base::kD;
  using typename Base::CellMoments, typename Base::Cells;
  /// In 3D, the stress along z follows from the others, and xyz takes its place. A state then fills
  /// one AVX-512 vector.
  static constexpr int kStateSize = kD == 2 ? 8 : 16;
  using State = std::array<V, kStateSize>;

  template <typename Sink>
  static HWY_INLINE void relax(const Relaxation& /*relaxation*/, const Cells& /*f*/,
                               const CellMoments& m, V rate, const Vec& /*force*/, Sink& out) {
    CellMoments kept;
    assign<kD, V>(kept, with_scaled_stress(m, constant<V>(1) - rate));
    const V share = constant<V>(1) - third_rate(rate, m);
    if constexpr (kD == 2) {
      kept.third = {share * limited(m.third[0]), share * limited(m.third[1])};
    } else {
      // As in the paper, the limit is on sums and differences.
      const V half = constant<V>(0.5) * share;
      KNMESH_UNROLL
      for (int a = 0; a < 3; ++a) {
        const V sum = limited(m.third[a] + m.third[a + 3]);
        const V difference = limited(m.third[a] - m.third[a + 3]);
        kept.third[a] = half * (sum + difference);
        kept.third[a + 3] = half * (sum - difference);
      }
      kept.third[6] = share * limited(m.third[6]);
    }
    Base::build(kept, out);
  }

  static HWY_INLINE EvenOdd<V> rates(const Relaxation& /*relaxation*/, V rate, V factor,
                                     const CellMoments& m) {
    return {rate * factor, third_rate(rate, m) * factor};
  }

  static HWY_INLINE EvenOdd<V> times(const Relaxation& /*relaxation*/, V time, double less,
                                     double factor, const State& state) {
    const Moments<kD, V> m = decode(state);
    const V odd = constant<V>(1) / third_rate(constant<V>(1) / time, m);
    return {(time - constant<V>(less)) * constant<V>(factor),
            resolved_share(time, m) * (odd - constant<V>(less)) * constant<V>(factor)};
  }

  static HWY_INLINE State encode(const Cells& /*f*/, const CellMoments& m,
                                 const EvenOdd<V>& scale) {
    State state;
    state[0] = m.excess;
    KNMESH_UNROLL
    for (int a = 0; a < kD; ++a) state[1 + a] = m.velocity[a];
    KNMESH_UNROLL
    for (int k = 0; k < m.kStressSize; ++k) state[kConserved + k] = m.stress[k] * scale.even;
    KNMESH_UNROLL
    for (int k = 0; k < m.kThirdSize; ++k) state[place_of_third(k)] = m.third[k] * scale.odd;
    return state;
  }

  static HWY_INLINE Moments<kD, V> decode(const State& state) {
    Moments<kD, V> m;
    m.excess = state[0];
    KNMESH_UNROLL
    for (int a = 0; a < kD; ++a) m.velocity[a] = state[1 + a];
    KNMESH_UNROLL
    for (int k = 0; k < m.kStressSize; ++k) m.stress[k] = state[kConserved + k];
    if constexpr (kD == 3) m.stress[2] = hn::Neg(m.stress[0] + m.stress[1]);
    return m;
  }

  template <typename Real>
  static HWY_INLINE Real stress_of(const Real* state, int a, int b) {
    return a == 2 && b == 2 ? -state[kConserved] - state[kConserved + 1]
                            : Base::stress_of(state, a, b);
  }

  template <typename Sink>
  static HWY_INLINE void emit(const State& state, const EvenOdd<V>& scale, Sink& out) {
    CellMoments m;
    assign<kD, V>(m, with_scaled_stress(decode(state), scale.even));
    KNMESH_UNROLL
    for (int k = 0; k < m.kThirdSize; ++k)
      m.third[k] = limited(scale.odd * state[place_of_third(k)]);
    Base::build(m, out);
  }

 private:
  /// Above a cell Reynolds number of 16, the usual rate would leave errors of the grid to grow into
  /// eddies. Half of this is marginal in a pipe and in a jet, at cell Reynolds numbers of 100 to
  /// 200.
  static constexpr double kLeastRatePerSpeed = 0.75;

  /// On coarse cells the third cumulants are noise of the grid, which grows if levels pass it to
  /// each other. So they fade out of a transfer at twice the cell Reynolds number at which central
  /// differences start to wiggle.
  static constexpr double kResolvedCellReynolds = 4;
  /// Fluid at rest counts as moving this fast, since a small viscosity damps nothing there either.
  static constexpr double kLeastSpeed = 0.01;

  static HWY_INLINE V resolved_share(V time, const Moments<kD, V>& m) {
    const V limit = (time - constant<V>(0.5)) * constant<V>(kResolvedCellReynolds / 3);
    const V ratio =
        hn::Max(squared_speed(m), constant<V>(kLeastSpeed * kLeastSpeed)) / (limit * limit);
    return constant<V>(1) / hn::MulAdd(ratio, ratio, constant<V>(1));
  }

  static constexpr int place_of_third(int k) {
    return k == 6 ? kConserved + 2 : kConserved + Moments<kD, V>::kStressSize + k;
  }

  static HWY_INLINE V third_rate(V rate, const Moments<kD, V>& m) {
    const V least = constant<V>(kLeastRatePerSpeed) * hn::Sqrt(squared_speed(m));
    return hn::Min(hn::Max(constant<V>(2) - rate, least), constant<V>(1));
  }

  /// A smooth limit would also damp the small cumulants of a resolved flow.
  static HWY_INLINE V limited(V cumulant) {
    return hn::Clamp(cumulant, constant<V>(-Base::kLimiter), constant<V>(Base::kLimiter));
  }
};

}  // namespace knmesh::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
