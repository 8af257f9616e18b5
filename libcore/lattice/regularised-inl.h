// Highway compiles this header once for each SIMD target.
#if defined(KNMESH_LATTICE_REGULARISED_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef KNMESH_LATTICE_REGULARISED_INL_H
#undef KNMESH_LATTICE_REGULARISED_INL_H
#else
#define KNMESH_LATTICE_REGULARISED_INL_H
#endif

#include "lattice/collision-inl.h"

HWY_BEFORE_NAMESPACE();
namespace knmesh::HWY_NAMESPACE {

/// The recursive regularised collision (Malaspinas 2015; Coreixas et al. 2017). Only the shear
/// stress survives it: the higher Hermite moments follow from that stress and the velocity, and
/// the bulk stress is put to equilibrium, which damps sound.
///
/// With all the Hermite moments that the lattice has, f_eq is a product X(u) Y(v) Z(w) of
/// one-dimensional equilibria, and f_neq is half the stress contracted with that product's second
/// derivatives by the velocity. So the populations can be built one axis at a time.
template <typename Set, typename V>
struct Regularised : CollisionBase<Set, V, Moments<Set::kDimension, V>::kStressSize> {
  using Base = CollisionBase<Set, V, Moments<Set::kDimension, V>::kStressSize>;
  using Base::kConserved, Base::kD, Base::kQ;
  using typename Base::CellMoments, typename Base::Cells, typename Base::State;
  static constexpr bool kNeedsPopulations = false;

  template <typename Source>
  static HWY_INLINE CellMoments measure(Source& f) {
    CellMoments m = moments<Set, V>(f);
    remove_bulk_stress(m);
    return m;
  }

  template <typename Sink>
  static HWY_INLINE void equilibrium(const CellMoments& m, Sink& out) {
    if constexpr (kQ == 19) {
      Populations<V, 27> full;
      Regularised<D3Q27, V>::equilibrium(m, full);
      fold_corners(full, out);
    } else {
      equilibrium_product(m, out);
    }
  }

  template <typename Sink>
  static HWY_INLINE void assemble(const CellMoments& m, Sink& out) {
    build(m, constant<V>(1), out);
  }

  template <typename Sink>
  static HWY_INLINE void relax(const Relaxation& /*relaxation*/, const Cells& /*f*/,
                               const CellMoments& m, V rate, const Vec& /*force*/, Sink& out) {
    build(m, constant<V>(1) - rate, out);
  }

  static HWY_INLINE V push(const Relaxation& /*relaxation*/, V /*rate*/) { return constant<V>(1); }

  static HWY_INLINE State encode(const Cells& /*f*/, const CellMoments& m,
                                 const EvenOdd<V>& scale) {
    State state;
    Base::put_conserved(m, state);
    KNMESH_UNROLL
    for (int k = 0; k < m.kStressSize; ++k) state[kConserved + k] = m.stress[k] * scale.even;
    return state;
  }

  static HWY_INLINE CellMoments decode(const State& state) {
    CellMoments m;
    Base::take_conserved(state, m);
    KNMESH_UNROLL
    for (int k = 0; k < m.kStressSize; ++k) m.stress[k] = state[kConserved + k];
    return m;
  }

  template <typename Real>
  static HWY_INLINE Real stress_of(const Real* state, int a, int b) {
    return state[kConserved + (a == b ? a : kD + a + b - 1)];
  }

  template <typename Sink>
  static HWY_INLINE void emit(const State& state, const EvenOdd<V>& scale, Sink& out) {
    build(decode(state), scale.even, out);
  }

 protected:
  static constexpr std::array<double, 3> kLineWeights{1.0 / 6, 2.0 / 3, 1.0 / 6};

  /// The values at -1, 0 and 1 that have this sum, and half these first and second moments.
  static HWY_INLINE Triple<V> from_moments(V sum, V half_first, V half_second) {
    return {half_second - half_first, hn::NegMulAdd(constant<V>(2), half_second, sum),
            half_second + half_first};
  }

  /// Spreads one stored value over a further axis. `unit` is the same population at unit density
  /// with its weight added back, and `first` and `second` are half the stress terms that go with
  /// the first and the second derivative along that axis.
  static HWY_INLINE Triple<V> spread(V stored, V unit, V velocity, V first, V second) {
    const V half_first = hn::MulAdd(velocity * constant<V>(0.5), unit, first);
    const V at_rest = hn::MulAdd(stored, constant<V>(1.0 / 6), second);
    return from_moments(stored, half_first, hn::MulAdd(velocity, half_first + first, at_rest));
  }

  /// The one-dimensional equilibrium.
  static HWY_INLINE Triple<V> factor(V velocity) {
    const V half = velocity * constant<V>(0.5);
    return from_moments(constant<V>(1), half, hn::MulAdd(velocity, half, constant<V>(1.0 / 6)));
  }

 private:
  /// The one-dimensional equilibrium less its weights.
  static HWY_INLINE Triple<V> stored_factor(V velocity) {
    const V half = velocity * constant<V>(0.5);
    return from_moments(constant<V>(0), half, velocity * half);
  }

  /// X Y Z - w + excess w, as a sum of small terms. The last axis brings in the excess.
  template <typename Sink>
  static HWY_INLINE void equilibrium_product(const CellMoments& m, Sink& out) {
    const Triple<V> x = stored_factor(m.velocity[0]);
    const Triple<V> y = stored_factor(m.velocity[1]);
    const Triple<V> last = stored_factor(m.velocity[kD - 1]);
    KNMESH_UNROLL
    for (int n = 0; n < kQ / 3; ++n) {
      V before = x[n % 3];
      double weight = kLineWeights[n % 3];
      if constexpr (kD == 3) {
        before = hn::MulAdd(before, y[n / 3] + constant<V>(kLineWeights[n / 3]),
                            y[n / 3] * constant<V>(weight));
        weight *= kLineWeights[n / 3];
      }
      KNMESH_UNROLL
      for (int k = 0; k < 3; ++k) {
        const V line_weight = constant<V>(kLineWeights[k]);
        const V rest = hn::MulAdd(m.excess, line_weight, last[k]) * constant<V>(weight);
        out.put(n + kQ / 3 * k, hn::MulAdd(before, last[k] + line_weight, rest));
      }
    }
  }

  /// The populations with the moments `m`, but with the stress times `scale`.
  template <typename Sink>
  static HWY_INLINE void build(const CellMoments& m, V scale, Sink& out) {
    if constexpr (kQ == 19) {
      Populations<V, 27> full;
      Regularised<D3Q27, V>::assemble(with_scaled_stress(m, scale), full);
      fold_corners(full, out);
    } else {
      build_product(with_scaled_stress(m, scale * constant<V>(0.5)), out);
    }
  }

  /// `m` holds half the stress.
  template <typename Sink>
  static HWY_INLINE void build_product(const CellMoments& m, Sink& out) {
    const V u = m.velocity[0];
    const V v = m.velocity[1];
    const V deficit = constant<V>(1) - m.excess;
    const Triple<V> x = factor(u);
    const Triple<V> x_slope{u - constant<V>(0.5), u * constant<V>(-2), u + constant<V>(0.5)};
    const Triple<V> line = spread(m.excess, constant<V>(1), u, constant<V>(0), m.stress[0]);
    KNMESH_UNROLL
    for (int i = 0; i < 3; ++i) {
      const V unit = line[i] + deficit * constant<V>(kLineWeights[i]);
      const Triple<V> plane =
          spread(line[i], unit, v, m.stress[kD] * x_slope[i], m.stress[1] * x[i]);
      if constexpr (kD == 2) {
        KNMESH_UNROLL
        for (int j = 0; j < 3; ++j) out.put(i + 3 * j, plane[j]);
      } else {
        const Triple<V> y = factor(v);
        const V xz = m.stress[4] * x_slope[i];
        const V zz = m.stress[2] * x[i];
        const Triple<V> first =
            spread(xz, xz, v, m.stress[5] * constant<V>(0.5) * x[i], constant<V>(0));
        KNMESH_UNROLL
        for (int j = 0; j < 3; ++j) {
          const V weight = deficit * constant<V>(kLineWeights[i] * kLineWeights[j]);
          const Triple<V> f =
              spread(plane[j], plane[j] + weight, m.velocity[2], first[j], zz * y[j]);
          KNMESH_UNROLL
          for (int k = 0; k < 3; ++k) out.put(i + 3 * j + 9 * k, f[k]);
        }
      }
    }
  }

  /// Moves the corners of D3Q27 onto D3Q19, keeping all 19 moments that the smaller set has: each
  /// is added to its three edges and the centre, and taken from its three faces.
  template <typename Sink>
  static HWY_INLINE void fold_corners(Populations<V, 27>& full, Sink& out) {
    constexpr int kCentre = 13;
    std::array<V, 27>& f = full.values;
    KNMESH_UNROLL
    for (int k = 0; k < 8; ++k) {
      const Cell steps{k % 2 * 2 - 1, 3 * (k / 2 % 2 * 2 - 1), 9 * (k / 4 * 2 - 1)};
      const int corner = kCentre + steps[0] + steps[1] + steps[2];
      f[kCentre] += f[corner];
      KNMESH_UNROLL
      for (int a = 0; a < 3; ++a) {
        f[corner - steps[a]] += f[corner];
        f[kCentre + steps[a]] -= f[corner];
      }
    }
    KNMESH_UNROLL
    for (int k = 0; k < 27; ++k) {
      if (Set::kNumbers[k] >= 0) out.put(Set::kNumbers[k], f[k]);
    }
  }
};

}  // namespace knmesh::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
