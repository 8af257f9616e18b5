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

#include "lattice/velocity_set.h"

/// Unrolls the next loop fully, so that lattice constants fold and arrays stay in registers.
#define KNMESH_UNROLL _Pragma("GCC unroll 32")

HWY_BEFORE_NAMESPACE();
namespace knmesh::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

/// `value` in every lane of a vector of type V.
template <typename V>
HWY_INLINE V constant(double value) {
  return hn::Set(hn::DFromV<V>(), static_cast<hn::TFromV<V>>(value));
}

template <int D, typename V>
struct Moments {
  static constexpr int kStressSize = D * (D + 1) / 2;
  /// The two axes of each stress component: the diagonal, then xy, xz and yz.
  static constexpr std::array<int, 6> kRow =
      D == 2 ? std::array{0, 1, 0, 0, 0, 0} : std::array{0, 1, 2, 0, 0, 1};
  static constexpr std::array<int, 6> kColumn =
      D == 2 ? std::array{0, 1, 1, 0, 0, 0} : std::array{0, 1, 2, 1, 2, 2};

  /// The density less 1.
  V excess;
  std::array<V, D> velocity;
  /// The second moment of f_neq.
  std::array<V, kStressSize> stress;
};

/// Values at all velocities in {-1, 0, 1}^D, or moments of all orders in {0, 1, 2}^D, x fastest.
template <int D, typename V>
using Block = std::array<V, D == 2 ? 9 : 27>;
inline constexpr std::array<int, 3> kBlockStride{1, 3, 9};

/// Calls `Transform` on each line of three values along one axis of a block.
template <int Axis, auto Transform, typename V, std::size_t N>
HWY_INLINE void transform_lines(std::array<V, N>& block) {
  constexpr int kStep = kBlockStride[Axis];
  if constexpr (kStep < N) {
    KNMESH_UNROLL
    for (std::size_t line = 0; line < N / 3; ++line) {
      const std::size_t k = line % kStep + line / kStep * 3 * kStep;
      Transform(block[k], block[k + kStep], block[k + kStep + kStep]);
    }
  }
}

/// Turns the values at the velocities -1, 0 and 1 into their moments of order 0, 1 and 2.
template <typename V>
HWY_INLINE void to_moments(V& low, V& middle, V& high) {
  const V moving = high + low;
  const V sum = moving + middle;
  middle = high - low;
  low = sum;
  high = moving;
}

/// The sums of f, c f and c c f, taken one axis at a time. The compiler drops the sums that go
/// unused, and the velocities that the set lacks.
template <typename Set, typename V>
HWY_INLINE Moments<Set::kDimension, V> raw_moments(const std::array<V, Set::kSize>& f) {
  constexpr int kD = Set::kDimension;
  Block<kD, V> block;
  KNMESH_UNROLL
  for (std::size_t k = 0; k < block.size(); ++k) block[k] = constant<V>(0);
  KNMESH_UNROLL
  for (int q = 0; q < Set::kSize; ++q) block[Set::kPlaces[q]] = f[q];
  transform_lines<0, to_moments<V>>(block);
  transform_lines<1, to_moments<V>>(block);
  transform_lines<2, to_moments<V>>(block);

  Moments<kD, V> m;
  m.excess = block[0];
  KNMESH_UNROLL
  for (int a = 0; a < kD; ++a) m.velocity[a] = block[kBlockStride[a]];
  KNMESH_UNROLL
  for (int k = 0; k < m.kStressSize; ++k)
    m.stress[k] = block[kBlockStride[m.kRow[k]] + kBlockStride[m.kColumn[k]]];
  return m;
}

template <typename Set, typename V>
HWY_INLINE Moments<Set::kDimension, V> moments(const std::array<V, Set::kSize>& f) {
  Moments<Set::kDimension, V> m = raw_moments<Set>(f);
  KNMESH_UNROLL
  for (int k = 0; k < m.kStressSize; ++k) {
    if (k < Set::kDimension)
      m.stress[k] = hn::NegMulAdd(m.excess, constant<V>(1.0 / 3), m.stress[k]);
    m.stress[k] = hn::NegMulAdd(m.velocity[m.kRow[k]], m.velocity[m.kColumn[k]], m.stress[k]);
  }
  return m;
}

template <int D, typename V>
HWY_INLINE V squared_speed(const Moments<D, V>& m) {
  V sum = m.velocity[0] * m.velocity[0];
  KNMESH_UNROLL
  for (int a = 1; a < D; ++a) sum = hn::MulAdd(m.velocity[a], m.velocity[a], sum);
  return sum;
}

/// The Frobenius norm of the stress.
template <int D, typename V>
HWY_INLINE V stress_norm(const Moments<D, V>& m) {
  std::array<V, 2> sums{constant<V>(0), constant<V>(0)};  // On and off the diagonal.
  KNMESH_UNROLL
  for (int k = 0; k < m.kStressSize; ++k)
    sums[k / D] = hn::MulAdd(m.stress[k], m.stress[k], sums[k / D]);
  return hn::Sqrt(hn::MulAdd(constant<V>(2), sums[1], sums[0]));
}

template <int D, typename V>
HWY_INLINE Moments<D, V> with_scaled_stress(const Moments<D, V>& m, V factor) {
  Moments<D, V> result;
  result.excess = m.excess;
  KNMESH_UNROLL
  for (int a = 0; a < D; ++a) result.velocity[a] = m.velocity[a];
  KNMESH_UNROLL
  for (int k = 0; k < m.kStressSize; ++k) result.stress[k] = m.stress[k] * factor;
  return result;
}

}  // namespace knmesh::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
