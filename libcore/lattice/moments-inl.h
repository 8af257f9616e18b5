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

/// A vector of doubles from aligned values of either precision.
template <typename Wide>
HWY_INLINE hn::Vec<Wide> widened(Wide tag, const double* values) {
  return hn::Load(tag, values);
}
template <typename Wide>
HWY_INLINE hn::Vec<Wide> widened(Wide tag, const float* values) {
  return hn::PromoteTo(tag, hn::Load(hn::Rebind<float, Wide>(), values));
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

/// A vector at a time. GCC would copy the whole through the stack.
template <int D, typename V>
HWY_INLINE void assign(Moments<D, V>& to, const Moments<D, V>& from) {
  to.excess = from.excess;
  KNMESH_UNROLL
  for (int a = 0; a < D; ++a) to.velocity[a] = from.velocity[a];
  KNMESH_UNROLL
  for (int k = 0; k < from.kStressSize; ++k) to.stress[k] = from.stress[k];
}

/// Populations in registers. Kernels read through `get(q)` and write through `put(q, value)`, on
/// this or straight on memory: a population then occupies a register only while it is needed.
template <typename V, int Q>
struct Populations {
  [[nodiscard]] HWY_INLINE V get(int q) const { return values[q]; }
  HWY_INLINE void put(int q, V value) { values[q] = value; }

  std::array<V, Q> values;
};

/// The dot product of lattice velocity `q` with a vector, without any multiplication.
template <typename Set, typename V>
HWY_INLINE V projected(int q, const std::array<V, Set::kDimension>& vector) {
  V sum = constant<V>(0);
  KNMESH_UNROLL
  for (int a = 0; a < Set::kDimension; ++a) {
    if (Set::kVelocities[q][a] > 0) sum += vector[a];
    if (Set::kVelocities[q][a] < 0) sum -= vector[a];
  }
  return sum;
}

/// Three values along one axis: at the velocities -1, 0 and 1, or their moments of order 0, 1, 2.
template <typename V>
using Triple = std::array<V, 3>;

template <typename V>
HWY_INLINE Triple<V> line_moments(V minus, V rest, V plus) {
  const V moving = plus + minus;
  return {moving + rest, plus - minus, moving};
}

/// The moments `[order in x][order in y]` of one plane of velocities.
template <typename Set, typename V, typename Source>
HWY_INLINE Triple<Triple<V>> plane_moments(Source& f, int plane) {
  Triple<Triple<V>> lines;
  KNMESH_UNROLL
  for (int y = 0; y < 3; ++y) {
    Triple<V> line;
    KNMESH_UNROLL
    for (int x = 0; x < 3; ++x) {
      const int q = Set::kNumbers[x + 3 * y + 9 * plane];
      line[x] = q < 0 ? constant<V>(0) : f.get(q);
    }
    lines[y] = line_moments(line[0], line[1], line[2]);
  }
  return {line_moments(lines[0][0], lines[1][0], lines[2][0]),
          line_moments(lines[0][1], lines[1][1], lines[2][1]),
          line_moments(lines[0][2], lines[1][2], lines[2][2])};
}

/// The sums of f, c f and c c f, from the moments of the one plane of velocities or of all three.
template <typename V>
HWY_INLINE Moments<2, V> raw_moments(const Triple<Triple<V>>& a) {
  return {a[0][0], {a[1][0], a[0][1]}, {a[2][0], a[0][2], a[1][1]}};
}
template <typename V>
HWY_INLINE Moments<3, V> raw_moments(const Triple<Triple<V>>& a, const Triple<Triple<V>>& b,
                                     const Triple<Triple<V>>& c) {
  const Triple<V> mass = line_moments(a[0][0], b[0][0], c[0][0]);
  const Triple<V> x = line_moments(a[1][0], b[1][0], c[1][0]);
  const Triple<V> y = line_moments(a[0][1], b[0][1], c[0][1]);
  return {mass[0],
          {x[0], y[0], mass[1]},
          {a[2][0] + c[2][0] + b[2][0], a[0][2] + c[0][2] + b[0][2], mass[2],
           a[1][1] + c[1][1] + b[1][1], x[1], y[1]}};
}

/// The same, taken one axis at a time. It gets each population once. The compiler drops the sums
/// that go unused, and the velocities that the set lacks.
template <typename Set, typename V, typename Source>
HWY_INLINE Moments<Set::kDimension, V> raw_moments(Source& f) {
  const Triple<Triple<V>> a = plane_moments<Set, V>(f, 0);
  if constexpr (Set::kDimension == 2) {
    return raw_moments<V>(a);
  } else {
    const Triple<Triple<V>> b = plane_moments<Set, V>(f, 1);
    return raw_moments<V>(a, b, plane_moments<Set, V>(f, 2));
  }
}

/// Turns the raw second moments into the stress.
template <int D, typename V>
HWY_INLINE void subtract_equilibrium(Moments<D, V>& m) {
  const V pressure = m.excess * constant<V>(1.0 / 3);
  KNMESH_UNROLL
  for (int k = 0; k < m.kStressSize; ++k) {
    if (k < D) m.stress[k] -= pressure;
    m.stress[k] = hn::NegMulAdd(m.velocity[m.kRow[k]], m.velocity[m.kColumn[k]], m.stress[k]);
  }
}

template <typename Set, typename V, typename Source>
HWY_INLINE Moments<Set::kDimension, V> moments(Source& f) {
  Moments<Set::kDimension, V> m = raw_moments<Set, V>(f);
  subtract_equilibrium(m);
  return m;
}

template <int D, typename V>
HWY_INLINE V squared_speed(const Moments<D, V>& m) {
  V sum = m.velocity[0] * m.velocity[0];
  KNMESH_UNROLL
  for (int a = 1; a < D; ++a) sum = hn::MulAdd(m.velocity[a], m.velocity[a], sum);
  return sum;
}

template <int D, typename V>
HWY_INLINE void remove_bulk_stress(Moments<D, V>& m) {
  V trace = constant<V>(0);
  KNMESH_UNROLL
  for (int a = 0; a < D; ++a) trace += m.stress[a];
  const V mean = trace * constant<V>(1.0 / D);
  KNMESH_UNROLL
  for (int a = 0; a < D; ++a) m.stress[a] -= mean;
}

/// The square of the stress's Frobenius norm.
template <int D, typename V>
HWY_INLINE V squared_stress(const Moments<D, V>& m) {
  std::array<V, 2> sums{constant<V>(0), constant<V>(0)};  // On and off the diagonal.
  KNMESH_UNROLL
  for (int k = 0; k < m.kStressSize; ++k)
    sums[k / D] = hn::MulAdd(m.stress[k], m.stress[k], sums[k / D]);
  return hn::MulAdd(constant<V>(2), sums[1], sums[0]);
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
