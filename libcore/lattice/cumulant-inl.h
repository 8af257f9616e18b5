// Highway compiles this header once for each SIMD target.
#if defined(KNMESH_LATTICE_CUMULANT_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef KNMESH_LATTICE_CUMULANT_INL_H
#undef KNMESH_LATTICE_CUMULANT_INL_H
#else
#define KNMESH_LATTICE_CUMULANT_INL_H
#endif

#include "lattice/regularised-inl.h"

HWY_BEFORE_NAMESPACE();
namespace knmesh::HWY_NAMESPACE {

template <int D, typename V>
struct Cumulants : Moments<D, V> {
  static constexpr int kThirdSize = D == 2 ? 2 : 7;
  /// xyy and xxy; and in 3D xxz, xzz, yzz, yyz and xyz. Entries k and k + 3 are odd in one axis.
  std::array<V, kThirdSize> third;
};

template <int D, typename V>
HWY_INLINE void assign(Cumulants<D, V>& to, const Cumulants<D, V>& from) {
  assign<D, V>(static_cast<Moments<D, V>&>(to), from);
  KNMESH_UNROLL
  for (int k = 0; k < from.kThirdSize; ++k) to.third[k] = from.third[k];
}

/// The cumulant collision with the rates of Geier, Pasquali and Schönherr (2017), for D2Q9 and
/// D3Q27.
///
/// The regularised collision wipes the third cumulants out at every step, which damps eddies of a
/// few cells far more than the viscosity does. Here they relax about as slowly as the stress
/// diffuses, unless they grow large. The bulk stress and all higher cumulants go to equilibrium.
///
/// It is taken to first order in f_neq, where cumulants are the central Hermite moments. The
/// products of stresses that this leaves out are below 1e-4 of the equilibrium.
template <typename Set, typename V>
struct Cumulant : Regularised<Set, V> {
  using Base = Regularised<Set, V>;
  using Base::kD, Base::kQ;
  using typename Base::Cells;
  using CellMoments = Cumulants<kD, V>;

  template <typename Source>
  static HWY_INLINE CellMoments measure(Source& f) {
    CellMoments m;
    const Triple<Triple<V>> a = plane_moments<Set, V>(f, 0);
    if constexpr (kD == 2) {
      assign<kD, V>(m, raw_moments<V>(a));
      m.third = {a[1][2], a[2][1]};
    } else {
      const Triple<Triple<V>> b = plane_moments<Set, V>(f, 1);
      const Triple<Triple<V>> c = plane_moments<Set, V>(f, 2);
      assign<kD, V>(m, raw_moments<V>(a, b, c));
      m.third = {a[1][2] + c[1][2] + b[1][2],
                 a[2][1] + c[2][1] + b[2][1],
                 c[2][0] - a[2][0],
                 a[1][0] + c[1][0],
                 a[0][1] + c[0][1],
                 c[0][2] - a[0][2],
                 c[1][1] - a[1][1]};
    }
    subtract_equilibrium(m);
    const std::array<V, kD>& u = m.velocity;
    KNMESH_UNROLL
    for (int k = 0; k < kD * (kD - 1); ++k) {
      const int once = k % 3;
      const int twice = kSquaredAxis[k];
      const V square = hn::MulAdd(u[twice], u[twice], m.stress[twice]) + constant<V>(1.0 / 3);
      m.third[k] = hn::NegMulAdd(u[twice] + u[twice], m.stress[kD + once + twice - 1],
                                 hn::NegMulAdd(u[once], square, m.third[k]));
    }
    if constexpr (kD == 3) {
      m.third[6] = hn::NegMulAdd(
          u[0], m.stress[5],
          hn::NegMulAdd(u[1], m.stress[4],
                        hn::NegMulAdd(u[2], hn::MulAdd(u[0], u[1], m.stress[3]), m.third[6])));
    }
    remove_bulk_stress(m);
    return m;
  }

  template <typename Sink>
  static HWY_INLINE void relax(const Relaxation& /*relaxation*/, const Cells& /*f*/,
                               const CellMoments& m, V rate, const Vec& /*force*/, Sink& out) {
    CellMoments kept;
    assign<kD, V>(kept, with_scaled_stress(m, constant<V>(1) - rate));
    const V gap = constant<V>(2) - rate;
    const auto share = [&](double slope, double scale) {
      return hn::ZeroIfNegative(hn::NegMulAdd(constant<V>(slope * scale), gap, constant<V>(scale)));
    };
    if constexpr (kD == 2) {
      const V of_sum = share(kSumSlope, 1);
      kept.third = {of_sum * limited(m.third[0]), of_sum * limited(m.third[1])};
    } else {
      const V of_sum = share(kSumSlope, 0.5);
      const V of_difference = share(kDifferenceSlope, 0.5);
      KNMESH_UNROLL
      for (int a = 0; a < 3; ++a) {
        const V sum = of_sum * limited(m.third[a] + m.third[a + 3]);
        const V difference = limited(m.third[a] - m.third[a + 3]);
        kept.third[a] = hn::MulAdd(of_difference, difference, sum);
        kept.third[a + 3] = hn::NegMulAdd(of_difference, difference, sum);
      }
      kept.third[6] = share(kXyzSlope, 1) * limited(m.third[6]);
    }
    build(kept, out);
  }

 protected:
  static constexpr std::array<int, 6> kSquaredAxis{1, 0, 0, 2, 2, 1};

  /// The rates of the third cumulants are these times 2 less that of the stress, and at most 1.
  /// That is the limit of the paper's rates for a small viscosity; they are singular at one of
  /// 1/42.
  static constexpr double kSumSlope = 5;
  static constexpr double kDifferenceSlope = 1;
  static constexpr double kXyzSlope = 1.5;
  /// No third cumulant leaves a collision larger than this.
  static constexpr double kLimiter = 0.01;

  using Base::kLineWeights, Base::spread;

  static HWY_INLINE V limited(V cumulant) {
    return cumulant / hn::MulAdd(hn::Abs(cumulant), constant<V>(1 / kLimiter), constant<V>(1));
  }

  /// `spread` takes half of each cumulant for each axis in which it has an order. `yz` is the line
  /// along x of those of first order in y and in z, and so on.
  template <typename Sink>
  static HWY_INLINE void build(const CellMoments& m, Sink& out) {
    const V u = m.velocity[0];
    const V v = m.velocity[1];
    const V zero = constant<V>(0);
    const V half = constant<V>(0.5);
    const V quarter = constant<V>(0.25);
    const auto& stress = m.stress;
    const auto& third = m.third;
    // Lines without a cumulant of order 0 in x, and without one of order 2.
    const auto upper = [&](V first, V second) {
      return Base::from_moments(zero, first, hn::MulAdd(u + u, first, second));
    };
    const auto lower = [&](V value, V first) { return spread(value, value, u, first, zero); };
    const V deficit = constant<V>(1) - m.excess;
    const Triple<V> line = spread(m.excess, constant<V>(1), u, zero, half * stress[0]);
    const Triple<V> y = upper(quarter * stress[kD], quarter * third[1]);
    const Triple<V> yy = lower(half * stress[1], quarter * third[0]);
    const auto plane_of = [&](int i) {
      return spread(line[i], line[i] + deficit * constant<V>(kLineWeights[i]), v, y[i], yy[i]);
    };
    if constexpr (kD == 2) {
      KNMESH_UNROLL
      for (int i = 0; i < 3; ++i) {
        const Triple<V> f = plane_of(i);
        KNMESH_UNROLL
        for (int j = 0; j < 3; ++j) out.put(i + 3 * j, f[j]);
      }
    } else {
      const Triple<V> x = Base::factor(u);
      const Triple<V> z = upper(quarter * stress[4], quarter * third[2]);
      const Triple<V> zz = lower(half * stress[2], quarter * third[3]);
      const Triple<V> yz = lower(quarter * stress[5], constant<V>(0.125) * third[6]);
      const V yyz = quarter * third[5];
      const V yzz = quarter * third[4];
      KNMESH_UNROLL
      for (int i = 0; i < 3; ++i) {
        const Triple<V> plane = plane_of(i);
        const Triple<V> first = spread(z[i], z[i], v, yz[i], yyz * x[i]);
        const Triple<V> second = spread(zz[i], zz[i], v, yzz * x[i], zero);
        KNMESH_UNROLL
        for (int j = 0; j < 3; ++j) {
          const V weight = deficit * constant<V>(kLineWeights[i] * kLineWeights[j]);
          const Triple<V> f =
              spread(plane[j], plane[j] + weight, m.velocity[2], first[j], second[j]);
          KNMESH_UNROLL
          for (int k = 0; k < 3; ++k) out.put(i + 3 * j + 9 * k, f[k]);
        }
      }
    }
  }
};

}  // namespace knmesh::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
