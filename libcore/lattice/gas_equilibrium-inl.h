// The numerical equilibrium of D2Q49: the populations exp(sum of lambda_k phi_k) whose 13 moments
// phi_k are those of a Maxwellian, as the Navier-Stokes-Fourier equations need.

// Highway compiles this header once for each SIMD target.
#if defined(KNMESH_LATTICE_GAS_EQUILIBRIUM_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef KNMESH_LATTICE_GAS_EQUILIBRIUM_INL_H
#undef KNMESH_LATTICE_GAS_EQUILIBRIUM_INL_H
#else
#define KNMESH_LATTICE_GAS_EQUILIBRIUM_INL_H
#endif

#include <hwy/contrib/math/math-inl.h>

#include <numbers>

#include "lattice/moments-inl.h"

HWY_BEFORE_NAMESPACE();
namespace knmesh::HWY_NAMESPACE {

/// Finds it by Newton's method, for a unit density. Every lane starts from the Maxwellian and stops
/// by itself, so its result depends neither on the other lanes nor on the step before.
template <typename V>
class GasEquilibrium {
  using Tag = hn::DFromV<V>;
  using Mask = hn::Mask<Tag>;
  static constexpr int kReach = D2Q49::kReach;
  static constexpr int kSide = 2 * kReach + 1;

 public:
  using Values = std::array<V, D2Q49::kSize>;

  /// Solves for the `wanted` lanes, and returns those of them that have no equilibrium.
  static HWY_NOINLINE Mask solve(const V& ux, const V& uy, const V& temperature, const Mask& wanted,
                                 Values& f) {
    constexpr int kMostIterations = 30;
    // The last step is linear, which meets the moments exactly and misses the exponential by half
    // the square of this.
    constexpr double kLastStep = 1e-4;
    const Moments13 target = maxwellian_moments(ux, uy, temperature);
    maxwellian(ux, uy, temperature, f);
    Mask left = wanted;
    for (int iteration = 0; iteration < kMostIterations && !hn::AllFalse(Tag(), left);
         ++iteration) {
      const Moments13 step = newton_step(f, target);
      Values change;
      const V largest = spread(step, change);
      const Mask done = hn::And(left, largest < constant<V>(kLastStep));
      left = hn::AndNot(done, left);
      if (!hn::AllFalse(Tag(), done)) {
        for (int q = 0; q < D2Q49::kSize; ++q)
          f[q] = hn::IfThenElse(done, hn::MulAdd(f[q], change[q], f[q]), f[q]);
      }
      V gain = constant<V>(0);
      for (int k = 0; k < kCount; ++k) gain = hn::MulAdd(step[k], target[k], gain);
      descend(change, gain, left, f);
    }
    return left;
  }

 private:
  static constexpr int kCount = 13;
  using Moments13 = std::array<V, kCount>;

  /// phi_k is x^a y^b, and the last three are that times x^2 + y^2.
  static constexpr std::array<std::array<int, 2>, kCount> kPowers{{{0, 0},
                                                                   {1, 0},
                                                                   {0, 1},
                                                                   {2, 0},
                                                                   {1, 1},
                                                                   {0, 2},
                                                                   {3, 0},
                                                                   {2, 1},
                                                                   {1, 2},
                                                                   {0, 3},
                                                                   {2, 0},
                                                                   {1, 1},
                                                                   {0, 2}}};
  static constexpr int squares(int k) { return k < 10 ? 0 : 1; }

  /// `[a][b]` is the moment x^a y^b, up to the eighth order.
  using Table = std::array<std::array<V, 9>, 9>;

  /// The moment x^a y^b (x^2 + y^2)^n.
  static HWY_INLINE V moment(const Table& m, int a, int b, int n) {
    if (n == 0) return m[a][b];
    if (n == 1) return m[a + 2][b] + m[a][b + 2];
    return hn::MulAdd(constant<V>(2), m[a + 2][b + 2], m[a + 4][b] + m[a][b + 4]);
  }

  static HWY_INLINE Moments13 maxwellian_moments(V ux, V uy, V temperature) {
    const auto along = [&](V u) {
      std::array<V, 5> m{constant<V>(1), u};
      KNMESH_UNROLL
      for (int n = 2; n < 5; ++n)
        m[n] = hn::MulAdd(u, m[n - 1], constant<V>(n - 1) * temperature * m[n - 2]);
      return m;
    };
    const std::array<V, 5> x = along(ux);
    const std::array<V, 5> y = along(uy);
    Moments13 result;
    KNMESH_UNROLL
    for (int k = 0; k < kCount; ++k) {
      const auto [a, b] = kPowers[k];
      result[k] = squares(k) == 0 ? x[a] * y[b] : hn::MulAdd(x[a + 2], y[b], x[a] * y[b + 2]);
    }
    return result;
  }

  static HWY_INLINE void maxwellian(V ux, V uy, V temperature, Values& f) {
    const V decay = constant<V>(-0.5) / temperature;
    std::array<V, kSide> x;
    std::array<V, kSide> y;
    for (int k = 0; k < kSide; ++k) {
      const V c = constant<V>(k - kReach);
      x[k] = hn::Exp(Tag(), decay * (c - ux) * (c - ux));
      y[k] =
          hn::Exp(Tag(), decay * (c - uy) * (c - uy)) * decay * constant<V>(-std::numbers::inv_pi);
    }
    for (int q = 0; q < D2Q49::kSize; ++q) f[q] = x[q % kSide] * y[q / kSide];
  }

  /// The moments of order 0 up to `kOrders` of a line of values, `stride` apart.
  static HWY_INLINE void line_moments(const V* line, int stride, int orders, V* moments) {
    std::array<std::array<V, kReach>, 2> parts;  // Even and odd.
    KNMESH_UNROLL
    for (int c = 1; c <= kReach; ++c) {
      parts[0][c - 1] = line[(kReach + c) * stride] + line[(kReach - c) * stride];
      parts[1][c - 1] = line[(kReach + c) * stride] - line[(kReach - c) * stride];
    }
    double two = 1;
    double three = 1;
    KNMESH_UNROLL
    for (int n = 0; n < orders; ++n) {
      const std::array<V, kReach>& part = parts[n % 2];
      moments[n] =
          hn::MulAdd(constant<V>(three), part[2], hn::MulAdd(constant<V>(two), part[1], part[0]));
      two *= 2;
      three *= 3;
    }
    moments[0] += line[kReach * stride];
  }

  /// The change of the multipliers that would meet the target if the moments were linear in them.
  static HWY_INLINE Moments13 newton_step(const Values& f, const Moments13& target) {
    std::array<V, 9 * kSide> rows;
    for (int y = 0; y < kSide; ++y) line_moments(&f[y * kSide], 1, 9, &rows[9 * y]);
    Table m;
    KNMESH_UNROLL
    for (int a = 0; a < 9; ++a) line_moments(&rows[a], 9, 9 - a, m[a].data());

    // The matrix of the moments phi_i phi_j, as L D L^T, and with it the forward substitution.
    std::array<Moments13, kCount> lower;
    Moments13 inverse;
    Moments13 step;
    KNMESH_UNROLL
    for (int i = 0; i < kCount; ++i) {
      Moments13 row;
      step[i] = target[i] - moment(m, kPowers[i][0], kPowers[i][1], squares(i));
      KNMESH_UNROLL
      for (int j = 0; j <= i; ++j) {
        row[j] = moment(m, kPowers[i][0] + kPowers[j][0], kPowers[i][1] + kPowers[j][1],
                        squares(i) + squares(j));
        KNMESH_UNROLL
        for (int k = 0; k < j; ++k) row[j] = hn::NegMulAdd(row[k], lower[j][k], row[j]);
        if (j == i) break;
        lower[i][j] = row[j] * inverse[j];
        step[i] = hn::NegMulAdd(lower[i][j], step[j], step[i]);
      }
      inverse[i] = constant<V>(1) / row[i];
    }
    KNMESH_UNROLL
    for (int i = kCount - 1; i >= 0; --i) {
      step[i] *= inverse[i];
      KNMESH_UNROLL
      for (int k = kCount - 1; k > i; --k) step[i] = hn::NegMulAdd(lower[k][i], step[k], step[i]);
    }
    return step;
  }

  /// What a step adds to each population's logarithm. Returns the sum of their sizes, which unlike
  /// a maximum does not lose a NaN.
  static HWY_INLINE V spread(const Moments13& step, Values& change) {
    V total = constant<V>(0);
    for (int row = 0; row < kSide; ++row) {
      const V y = constant<V>(row - kReach);
      const V yy = y * y;
      // The polynomial in x.
      const V c0 = hn::MulAdd(yy, hn::MulAdd(yy, step[12], hn::MulAdd(y, step[9], step[5])),
                              hn::MulAdd(y, step[2], step[0]));
      const V c1 =
          hn::MulAdd(yy, hn::MulAdd(y, step[11], step[8]), hn::MulAdd(y, step[4], step[1]));
      const V c2 = hn::MulAdd(yy, step[10] + step[12], hn::MulAdd(y, step[7], step[3]));
      const V c3 = hn::MulAdd(y, step[11], step[6]);
      V sum = constant<V>(0);
      KNMESH_UNROLL
      for (int k = 0; k < kSide; ++k) {
        const V x = constant<V>(k - kReach);
        const V value =
            hn::MulAdd(x, hn::MulAdd(x, hn::MulAdd(x, hn::MulAdd(x, step[10], c3), c2), c1), c0);
        change[row * kSide + k] = value;
        sum += hn::Abs(value);
      }
      total += sum;
    }
    return total;
  }

  /// Takes as much of a step as lowers the convex function sum(f) - lambda . target, by halving.
  /// `gain` is the whole step times the target.
  static HWY_INLINE void descend(const Values& change, V gain, Mask lanes, Values& f) {
    constexpr int kMostHalvings = 20;
    constexpr double kRounding = 1e-13;
    constexpr double kMostExponent = 50;
    V share = constant<V>(1);
    for (int halving = 0; halving < kMostHalvings && !hn::AllFalse(Tag(), lanes); ++halving) {
      Values next;
      V rise = hn::Neg(share * gain);
      for (int q = 0; q < D2Q49::kSize; ++q) {
        next[q] = f[q] * hn::Exp(Tag(), hn::Min(share * change[q], constant<V>(kMostExponent)));
        rise += next[q] - f[q];
      }
      const Mask lower = hn::And(lanes, rise < constant<V>(kRounding));
      for (int q = 0; q < D2Q49::kSize; ++q) f[q] = hn::IfThenElse(lower, next[q], f[q]);
      lanes = hn::AndNot(lower, lanes);
      share *= constant<V>(0.5);
    }
  }
};

}  // namespace knmesh::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
