// The moments of a vector of cells, for any SIMD width and precision.
//
// Populations are stored as f - w, which keeps a small f_neq exact in single precision. The
// equilibrium is the incompressible one of He and Luo (1997): the momentum is the velocity.

// Highway compiles this header once for each SIMD target.
#if defined(KNMESH_LATTICE_MOMENTS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef KNMESH_LATTICE_MOMENTS_INL_H
#undef KNMESH_LATTICE_MOMENTS_INL_H
#else
#define KNMESH_LATTICE_MOMENTS_INL_H
#endif

#include <hwy/highway.h>

#include <array>
#include <utility>

#include "lattice/velocity_set.h"

/// Goes after a lambda's parameters: it is inlined, and compiled for the current target.
#undef KNMESH_LAMBDA
#define KNMESH_LAMBDA HWY_ATTR __attribute__((always_inline))

HWY_BEFORE_NAMESPACE();
namespace knmesh::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

template <typename Body, int... I>
HWY_INLINE void unroll(Body&& body, std::integer_sequence<int, I...> /*indices*/) {
  (body(std::integral_constant<int, I>()), ...);
}

/// Calls `body(i)` for i below N, with i a compile-time constant, so that arrays of vectors stay
/// in registers.
template <int N, typename Body>
HWY_INLINE void unroll(Body&& body) {
  unroll(body, std::make_integer_sequence<int, N>());
}

/// `value` in every lane of a vector of type V.
template <typename V>
HWY_INLINE V constant(double value) {
  return hn::Set(hn::DFromV<V>(), static_cast<hn::TFromV<V>>(value));
}

/// The place of a symmetric tensor's component: the diagonal, then xy, xz, yz.
template <int D>
constexpr int component(int a, int b) {
  return a == b ? a : D + a + b - 1;
}

template <int D, typename V>
struct Moments {
  static constexpr int kStressSize = D * (D + 1) / 2;
  /// The density less 1.
  V excess;
  std::array<V, D> velocity;
  /// The second moment of f_neq.
  std::array<V, kStressSize> stress;
};

/// The moments of order 0, 1 and 2 of three values at the velocities -1, 0 and 1.
template <typename V>
HWY_INLINE std::array<V, 3> line_moments(V minus, V rest, V plus) {
  const V moving = plus + minus;
  return {moving + rest, plus - minus, moving};
}

/// The sums of f, c f and c c f, taken one axis at a time. Sums that go unused and velocities
/// that the set lacks are dropped by the compiler.
template <typename Set, typename V>
HWY_INLINE Moments<Set::kDimension, V> raw_moments(const std::array<V, Set::kSize>& f) {
  constexpr int kD = Set::kDimension;
  constexpr int kBlock = kD == 2 ? 9 : 27;
  std::array<V, kBlock> m;
  unroll<kBlock>([&](auto k) KNMESH_LAMBDA {
    constexpr int kQ = Set::find({k % 3 - 1, k / 3 % 3 - 1, kD == 2 ? 0 : k / 9 - 1});
    if constexpr (kQ < 0) {
      m[k] = constant<V>(0);
    } else {
      m[k] = f[kQ];
    }
  });
  constexpr std::array<int, 3> kStride{1, 3, 9};
  unroll<kD>([&](auto axis) KNMESH_LAMBDA {
    unroll<kBlock / 3>([&](auto line) KNMESH_LAMBDA {
      const int step = kStride[axis];
      const int k = line % step + line / step * 3 * step;
      const std::array<V, 3> sums = line_moments(m[k], m[k + step], m[k + 2 * step]);
      unroll<3>([&](auto order) KNMESH_LAMBDA { m[k + order * step] = sums[order]; });
    });
  });

  Moments<kD, V> result;
  result.excess = m[0];
  unroll<kD>([&](auto a) KNMESH_LAMBDA {
    result.velocity[a] = m[kStride[a]];
    unroll<a + 1>([&](auto b) KNMESH_LAMBDA {
      result.stress[component<kD>(a, b)] = m[kStride[a] + kStride[b]];
    });
  });
  return result;
}

template <typename Set, typename V>
HWY_INLINE Moments<Set::kDimension, V> moments(const std::array<V, Set::kSize>& f) {
  constexpr int kD = Set::kDimension;
  Moments<kD, V> m = raw_moments<Set>(f);
  unroll<kD>([&](auto a) KNMESH_LAMBDA {
    m.stress[a] = hn::NegMulAdd(m.excess, constant<V>(1.0 / 3), m.stress[a]);
    unroll<a + 1>([&](auto b) KNMESH_LAMBDA {
      V& stress = m.stress[component<kD>(a, b)];
      stress = hn::NegMulAdd(m.velocity[a], m.velocity[b], stress);
    });
  });
  return m;
}

template <int D, typename V>
HWY_INLINE V squared_speed(const Moments<D, V>& m) {
  V sum = m.velocity[0] * m.velocity[0];
  unroll<D - 1>([&](auto a) KNMESH_LAMBDA {
    sum = hn::MulAdd(m.velocity[a + 1], m.velocity[a + 1], sum);
  });
  return sum;
}

/// The Frobenius norm of the stress.
template <int D, typename V>
HWY_INLINE V stress_norm(const Moments<D, V>& m) {
  V diagonal = constant<V>(0);
  V shear = constant<V>(0);
  unroll<Moments<D, V>::kStressSize>([&](auto k) KNMESH_LAMBDA {
    V& sum = k < D ? diagonal : shear;
    sum = hn::MulAdd(m.stress[k], m.stress[k], sum);
  });
  return hn::Sqrt(hn::MulAdd(constant<V>(2), shear, diagonal));
}

template <int D, typename V>
HWY_INLINE Moments<D, V> with_scaled_stress(Moments<D, V> m, V factor) {
  unroll<Moments<D, V>::kStressSize>([&](auto k) KNMESH_LAMBDA { m.stress[k] = m.stress[k] * factor; });
  return m;
}

}  // namespace knmesh::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
