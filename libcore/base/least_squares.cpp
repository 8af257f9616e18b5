#include "base/least_squares.h"

#include <array>

#include <numeric>
#include "base/algebra.h"

namespace knmesh {
namespace {

constexpr int kMostTerms = 10;
using Terms = std::array<double, kMostTerms>;

Terms terms_at(const Vec& p) {
  const auto [x, y, z] = p;
  return {1, x, y, z, x * x, y * y, z * z, x * y, x * z, y * z};
}

double product(const Terms& a, const Terms& b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

/// The weighted sums over the points of all products of two terms.
template <int kCount>
std::array<Terms, kMostTerms> gram_matrix(std::span<const Vec> points,
                                          std::span<const double> importance) {
  std::array<Terms, kMostTerms> sums{};
  for (std::size_t i = 0; i < points.size(); ++i) {
    const Terms terms = terms_at(points[i]);
    for (int row = 0; row < kCount; ++row) {
      for (int column = 0; column < kCount; ++column)
        sums[row][column] += importance[i] * terms[row] * terms[column];
    }
  }
  return sums;
}

// Gram-Schmidt on the monomials, under the points' weights.
template <int kCount>
std::vector<FitWeight> fit_terms(std::span<const Vec> points, std::span<const double> importance) {
  // A term is kept if this much of it, in squared cells, is not explained by the earlier ones.
  constexpr double kLeastSpread = 0.01;
  const std::array<Terms, kMostTerms> gram = gram_matrix<kCount>(points, importance);
  const auto overlap = [&](const Terms& a, const Terms& b) {
    double sum = 0;
    for (int row = 0; row < kCount; ++row) sum += a[row] * product(gram[row], b);
    return sum;
  };
  std::array<Terms, kCount> basis{};
  std::array<double, kCount> sizes{};
  // What each term adds to a point's weight in the value, and in the three slopes.
  std::array<Terms, 4> shares{};
  for (int term = 0, kept = 0; term < kCount; ++term) {
    Terms next{};
    next[term] = 1;
    for (int earlier = 0; earlier < kept; ++earlier) {
      const double share = overlap(next, basis[earlier]) / sizes[earlier];
      for (int k = 0; k < term; ++k) next[k] -= share * basis[earlier][k];
    }
    const double size = overlap(next, next);
    if (size <= kLeastSpread * gram[0][0]) continue;
    for (int part = 0; part < 4; ++part) {
      for (int k = 0; k <= term; ++k) shares[part][k] += next[part] * next[k] / size;
    }
    basis[kept] = next;
    sizes[kept++] = size;
  }
  std::vector<FitWeight> weights(points.size());
  for (std::size_t i = 0; i < points.size(); ++i) {
    const Terms terms = terms_at(points[i]);
    std::array<double, 4> sums{};
    for (int k = 0; k < kCount; ++k) {
      for (int part = 0; part < 4; ++part) sums[part] += importance[i] * terms[k] * shares[part][k];
    }
    weights[i] = {sums[0], {sums[1], sums[2], sums[3]}};
  }
  return weights;
}

}  // namespace

std::vector<FitWeight> fit_weights(std::span<const Vec> points, int degree,
                                   std::span<const double> trust) {
  std::vector<double> importance(points.size());
  for (std::size_t i = 0; i < points.size(); ++i)
    importance[i] = (trust.empty() ? 1 : trust[i]) / square(1 + dot(points[i], points[i]));
  return std::array{fit_terms<1>, fit_terms<4>, fit_terms<kMostTerms>}[degree](points, importance);
}

}  // namespace knmesh
