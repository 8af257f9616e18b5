#include "base/least_squares.h"

#include <array>

#include "base/algebra.h"

namespace knmesh {
namespace {

constexpr int kMostTerms = 10;
using Terms = std::array<double, kMostTerms>;

Terms terms_at(const Vec& p) {
  const auto [x, y, z] = p;
  return {1, x, y, z, x * x, y * y, z * z, x * y, x * z, y * z};
}

/// A polynomial, by its coefficients and by its values at the points.
struct Polynomial {
  Terms coefficients{};
  std::vector<double> values;
};

}  // namespace

// Gram-Schmidt on the monomials, under the points' weights.
std::vector<FitWeight> fit_weights(std::span<const Vec> points, int degree,
                                   std::span<const double> trust) {
  // A term is kept if this much of it, in squared cells, is not explained by the earlier ones.
  constexpr double kLeastSpread = 0.01;
  std::vector<double> importance;
  double total = 0;
  for (std::size_t i = 0; i < points.size(); ++i) {
    total += importance.emplace_back((trust.empty() ? 1 : trust[i]) /
                                     square(1 + dot(points[i], points[i])));
  }
  const auto product = [&](const Polynomial& a, const Polynomial& b) {
    double sum = 0;
    for (std::size_t i = 0; i < points.size(); ++i)
      sum += importance[i] * a.values[i] * b.values[i];
    return sum;
  };

  std::vector<FitWeight> weights(points.size());
  std::vector<Polynomial> basis;
  for (int term = 0; term < std::array{1, 4, kMostTerms}[degree]; ++term) {
    Polynomial next;
    next.coefficients[term] = 1;
    for (const Vec& point : points) next.values.push_back(terms_at(point)[term]);
    for (const Polynomial& earlier : basis) {
      const double share = product(next, earlier) / product(earlier, earlier);
      for (int k = 0; k < term; ++k) next.coefficients[k] -= share * earlier.coefficients[k];
      for (std::size_t i = 0; i < points.size(); ++i) next.values[i] -= share * earlier.values[i];
    }
    const double size = product(next, next);
    if (size <= kLeastSpread * total) continue;
    for (std::size_t i = 0; i < points.size(); ++i) {
      const double part = importance[i] * next.values[i] / size;
      weights[i].value += part * next.coefficients[0];
      for (int axis = 0; axis < 3; ++axis)
        weights[i].slope[axis] += part * next.coefficients[1 + axis];
    }
    basis.push_back(std::move(next));
  }
  return weights;
}

}  // namespace knmesh
