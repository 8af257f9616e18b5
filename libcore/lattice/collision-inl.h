// The collisions, each written once for any lattice, SIMD width and precision. Each offers:
//
//   measure(f)            the moments that it relaxes
//   equilibrium(m)        its f_eq
//   assemble(m)           the populations that have the moments m
//   relax(f, m, rate)     the populations after the collision
//   encode(f, m, scale)   a cell's state: density, velocity, and f_neq times `scale`
//   decode(state)         the moments of a state
//   emit(state, scale)    populations from a state, with its f_neq times `scale`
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

/// The relaxation time of cells whose stress is `m.stress`.
template <int D, typename V>
HWY_INLINE V relaxation_time(const Relaxation& relaxation, const Moments<D, V>& m) {
  const V half = constant<V>(relaxation.time / 2);
  return half +
         hn::Sqrt(hn::MulAdd(constant<V>(relaxation.eddy_factor), stress_norm(m), half * half));
}

/// The same, when `m.stress` times `scale` is the stress over the relaxation time.
template <int D, typename V>
HWY_INLINE V relaxation_time(const Relaxation& relaxation, const Moments<D, V>& m, double scale) {
  return hn::MulAdd(constant<V>(relaxation.eddy_factor * scale), stress_norm(m),
                    constant<V>(relaxation.time));
}

/// The parts of a state that all collisions share.
template <typename Set, typename V, int NonEquilibriumSize>
struct CollisionBase {
  static constexpr int kD = Set::kDimension;
  static constexpr int kQ = Set::kSize;
  static constexpr int kConserved = 1 + kD;
  static constexpr int kStateSize = kConserved + NonEquilibriumSize;
  using Populations = std::array<V, kQ>;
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

/// One relaxation rate for everything, towards the second-order equilibrium.
template <typename Set, typename V>
struct Bgk : CollisionBase<Set, V, Set::kSize> {
  using Base = CollisionBase<Set, V, Set::kSize>;
  using Base::kConserved, Base::kD, Base::kQ;
  using typename Base::CellMoments, typename Base::Populations, typename Base::State;

  static HWY_INLINE CellMoments measure(const Populations& f) { return moments<Set>(f); }

  static HWY_INLINE Populations equilibrium(const CellMoments& m) {
    return scaled_equilibrium(m, constant<V>(1));
  }

  static HWY_INLINE Populations assemble(const CellMoments& m) {
    Populations f = equilibrium(m);
    KNMESH_UNROLL
    for (int k = 0; k < m.kStressSize; ++k) {
      KNMESH_UNROLL
      for (int q = 0; q < kQ; ++q) {
        const int product = Set::kVelocities[q][m.kRow[k]] * Set::kVelocities[q][m.kColumn[k]];
        const double hermite = k < kD ? product - 1.0 / 3 : 2 * product;
        f[q] = hn::MulAdd(constant<V>(4.5 * Set::kWeights[q] * hermite), m.stress[k], f[q]);
      }
    }
    return f;
  }

  static HWY_INLINE Populations relax(const Populations& f, const CellMoments& m, V rate) {
    Populations result = scaled_equilibrium(m, rate);
    const V kept = constant<V>(1) - rate;
    KNMESH_UNROLL
    for (int q = 0; q < kQ; ++q) result[q] = hn::MulAdd(kept, f[q], result[q]);
    return result;
  }

  static HWY_INLINE State encode(const Populations& f, const CellMoments& m, V scale) {
    State state;
    Base::put_conserved(m, state);
    const Populations rest = equilibrium(m);
    KNMESH_UNROLL
    for (int q = 0; q < kQ; ++q) state[kConserved + q] = (f[q] - rest[q]) * scale;
    return state;
  }

  static HWY_INLINE CellMoments decode(const State& state) {
    Populations departure;
    KNMESH_UNROLL
    for (int q = 0; q < kQ; ++q) departure[q] = state[kConserved + q];
    CellMoments m = raw_moments<Set>(departure);
    Base::take_conserved(state, m);
    return m;
  }

  static HWY_INLINE Populations emit(const State& state, V scale) {
    Populations f = equilibrium(decode(state));
    KNMESH_UNROLL
    for (int q = 0; q < kQ; ++q) f[q] = hn::MulAdd(state[kConserved + q], scale, f[q]);
    return f;
  }

 private:
  static HWY_INLINE Populations scaled_equilibrium(const CellMoments& m, V scale) {
    const V isotropic = hn::NegMulAdd(constant<V>(1.5), squared_speed(m), m.excess);
    Populations f;
    KNMESH_UNROLL
    for (int q = 0; q < kQ / 2 + 1; ++q) {
      const Cell& c = Set::kVelocities[q];
      V projection = constant<V>(0);
      KNMESH_UNROLL
      for (int a = 0; a < kD; ++a) {
        if (c[a] > 0) projection = projection + m.velocity[a];
        if (c[a] < 0) projection = projection - m.velocity[a];
      }
      const V weight = scale * constant<V>(Set::kWeights[q]);
      const V even =
          hn::MulAdd(weight * constant<V>(4.5), projection * projection, weight * isotropic);
      f[q] = hn::MulAdd(weight * constant<V>(3), projection, even);
      f[kQ - 1 - q] = hn::NegMulAdd(weight * constant<V>(3), projection, even);
    }
    return f;
  }
};

/// Turns Hermite moments of order 0, 1 and 2 into the values at the velocities -1, 0 and 1.
template <typename V>
HWY_INLINE void to_velocities(V& low, V& middle, V& high) {
  const V half = constant<V>(0.5);
  const V moving = hn::MulAdd(low, constant<V>(1.0 / 3), high);
  const V rest = low - moving;
  const V shared = moving * half;
  low = hn::NegMulAdd(middle, half, shared);
  high = hn::MulAdd(middle, half, shared);
  middle = rest;
}

/// The recursive regularised collision (Malaspinas 2015; Coreixas et al. 2017). Only the shear
/// stress survives it: the higher Hermite moments follow from that stress and the velocity, and
/// the bulk stress is put to equilibrium, which damps sound.
template <typename Set, typename V>
struct Regularised : CollisionBase<Set, V, Moments<Set::kDimension, V>::kStressSize> {
  using Base = CollisionBase<Set, V, Moments<Set::kDimension, V>::kStressSize>;
  using Base::kConserved, Base::kD, Base::kQ;
  using typename Base::CellMoments, typename Base::Populations, typename Base::State;

  static HWY_INLINE CellMoments measure(const Populations& f) {
    CellMoments m = moments<Set>(f);
    V trace = constant<V>(0);
    KNMESH_UNROLL
    for (int a = 0; a < kD; ++a) trace = trace + m.stress[a];
    KNMESH_UNROLL
    for (int a = 0; a < kD; ++a) {
      m.stress[a] = hn::NegMulAdd(trace, constant<V>(1.0 / kD), m.stress[a]);
    }
    return m;
  }

  static HWY_INLINE Populations equilibrium(const CellMoments& m) {
    return assemble(with_scaled_stress(m, constant<V>(0)));
  }

  static HWY_INLINE Populations assemble(const CellMoments& m) {
    Block<kD, V> block = hermite_moments(m);
    transform_lines<2, to_velocities<V>>(block);
    transform_lines<1, to_velocities<V>>(block);
    transform_lines<0, to_velocities<V>>(block);
    if constexpr (kQ == 19) fold_corners(block);
    Populations f;
    KNMESH_UNROLL
    for (int q = 0; q < kQ; ++q) f[q] = block[Set::kPlaces[q]];
    return f;
  }

  static HWY_INLINE Populations relax(const Populations& /*f*/, const CellMoments& m, V rate) {
    return assemble(with_scaled_stress(m, constant<V>(1) - rate));
  }

  static HWY_INLINE State encode(const Populations& /*f*/, const CellMoments& m, V scale) {
    State state;
    Base::put_conserved(m, state);
    KNMESH_UNROLL
    for (int k = 0; k < CellMoments::kStressSize; ++k) state[kConserved + k] = m.stress[k] * scale;
    return state;
  }

  static HWY_INLINE CellMoments decode(const State& state) {
    CellMoments m;
    Base::take_conserved(state, m);
    KNMESH_UNROLL
    for (int k = 0; k < CellMoments::kStressSize; ++k) m.stress[k] = state[kConserved + k];
    return m;
  }

  static HWY_INLINE Populations emit(const State& state, V scale) {
    return assemble(with_scaled_stress(decode(state), scale));
  }

 private:
  /// Moment `p + 3 q + 9 r` has the orders p, q and r along x, y and z. Each is that of
  /// u^p v^q w^r, plus half the stress contracted with this product's second derivatives.
  static HWY_INLINE Block<kD, V> hermite_moments(const CellMoments& m) {
    const V u = m.velocity[0];
    const V v = m.velocity[1];
    const V uu = u * u;
    const V vv = v * v;
    const V uv = u * v;
    const V yy = m.stress[1];
    const V xy = m.stress[kD];
    const V twice_xy = xy + xy;

    Block<kD, V> a;
    a[0] = constant<V>(1);
    a[1] = u;
    a[2] = uu + m.stress[0];
    a[3] = v;
    a[4] = uv + xy;
    a[5] = hn::MulAdd(v, a[2], u * twice_xy);
    a[6] = vv + yy;
    a[7] = hn::MulAdd(u, a[6], v * twice_xy);
    a[8] = hn::MulAdd(v, a[5], hn::MulAdd(uv, twice_xy, uu * yy));

    if constexpr (kD == 3) {
      const V w = m.velocity[2];
      const V zz = m.stress[2];
      const V xz = m.stress[4];
      const V yz = m.stress[5];
      const V b20 = (u + u) * xz;
      const V b02 = (v + v) * yz;
      // The terms in the first and in the second derivative by w.
      const std::array<V, 9> first{constant<V>(0),
                                   xz,
                                   b20,
                                   yz,
                                   hn::MulAdd(v, xz, u * yz),
                                   hn::MulAdd(v, b20, uu * yz),
                                   b02,
                                   hn::MulAdd(u, b02, vv * xz),
                                   hn::MulAdd(vv, b20, uu * b02)};
      const std::array<V, 3> second{zz, v * zz, vv * zz};
      const std::array<V, 3> powers{constant<V>(1), u, uu};
      KNMESH_UNROLL
      for (int k = 0; k < 9; ++k) {
        a[9 + k] = hn::MulAdd(w, a[k], first[k]);
        a[18 + k] = hn::MulAdd(w, a[9 + k] + first[k], second[k / 3] * powers[k % 3]);
      }
    }
    a[0] = m.excess;
    return a;
  }

  /// Moves the corners of D3Q27 onto D3Q19, keeping all 19 moments that the smaller set has: each
  /// is added to its three edges and the centre, and taken from its three faces.
  static HWY_INLINE void fold_corners(Block<kD, V>& block) {
    constexpr int kCentre = 13;
    KNMESH_UNROLL
    for (int k = 0; k < 8; ++k) {
      const Cell steps{k % 2 * 2 - 1, 3 * (k / 2 % 2 * 2 - 1), 9 * (k / 4 * 2 - 1)};
      const int corner = kCentre + steps[0] + steps[1] + steps[2];
      block[kCentre] += block[corner];
      KNMESH_UNROLL
      for (int a = 0; a < 3; ++a) {
        block[corner - steps[a]] += block[corner];
        block[kCentre + steps[a]] -= block[corner];
      }
    }
  }
};

/// Returns `Select<Set, Operator>::get()` for the model's velocity set and collision on vectors V.
template <template <typename, typename> typename Select, typename V>
auto select_for(const Model& model) {
  return with_velocity_set(model.lattice, [&]<typename Set>(Set /*set*/) {
    return model.collision == Collision::kBgk ? Select<Set, Bgk<Set, V>>::get()
                                              : Select<Set, Regularised<Set, V>>::get();
  });
}

}  // namespace knmesh::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
