#include "gridstudy/grid_convergence.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

#include "timeseries/statistics.h"

namespace knmesh {
namespace {

using Numbers = std::vector<double>;

/// Roache's (1998) factors of safety, with evidence of how the values behave and without it.
constexpr double kSafety = 1.25;
constexpr double kSafetyWithoutEvidence = 3;
/// On meshes of 10 to 30 cells across a duct, terms of higher order make the distance to the limit
/// up to this much larger than a fit finds. Xing and Stern (2010) recommend 1.6.
constexpr double kSafetyOfFinest = 1.5;
/// Five meshes span a factor of about three. Coarser ones are seldom in the asymptotic range.
constexpr std::size_t kMostMeshes = 5;
/// Eça and Hoekstra (2014) trust no order below this.
constexpr double kLeastOrder = 0.5;

double sum_of_products(const Numbers& a, const Numbers& b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

/// What the shifted grids show of the variance of one run on the finest mesh.
struct Scatter {
  Scatter(std::span<const GridValue> meshes, int formal_order) {
    Numbers sums;
    Numbers differences;
    Numbers distances;
    for (const GridValue& mesh : meshes) {
      if (mesh.shifts.size() != 2) continue;
      const double size = meshes.back().resolution / mesh.resolution;
      const double spread = std::pow(size, formal_order);
      // Both have the variance of one run.
      sums.push_back((mesh.shifts[0] + mesh.shifts[1]) / spread / std::sqrt(6.0));
      differences.push_back((mesh.shifts[1] - mesh.shifts[0]) / spread / std::numbers::sqrt2);
      distances.push_back(size / spread);
    }
    if (differences.empty()) return;
    // A real effect of moving the geometry is in proportion to the distance, and is no scatter.
    const double slope =
        sum_of_products(differences, distances) / sum_of_products(distances, distances);
    freedom = sums.size();
    const double lost_to_slope =
        static_cast<double>(freedom) / std::max(static_cast<double>(freedom) - 1, 1.0);
    for (std::size_t k = 0; k < freedom; ++k) {
      // A symmetric body is the same on both shifted grids, so a small difference is no evidence.
      const double of_difference = lost_to_slope * square(differences[k] - slope * distances[k]);
      squares += std::max(square(sums[k]), std::midpoint(square(sums[k]), of_difference));
    }
  }

  double squares = 0;
  std::size_t freedom = 0;
};

/// The values to fit. Cell sizes are relative to the finest.
struct Samples {
  Samples(std::span<const GridValue> meshes, int formal_order) : scatter(meshes, formal_order) {
    for (const GridValue& mesh : meshes.last(std::min(meshes.size(), kMostMeshes))) {
      const double size = meshes.back().resolution / mesh.resolution;
      const auto positions = static_cast<double>(mesh.shifts.size() + 1);
      sizes.push_back(size);
      values.push_back(mesh.value +
                       std::accumulate(mesh.shifts.begin(), mesh.shifts.end(), 0.0) / positions);
      spreads.push_back(std::pow(size, formal_order) / std::sqrt(positions));
      // The terms that a fit leaves out are one order higher than the scatter.
      weights.push_back(1 / square(spreads.back() * size));
    }
  }

  Numbers sizes;
  /// Each is the mean over the positions of the grid.
  Numbers values;
  /// The standard deviation of each value, in units of that of one run on the finest mesh.
  Numbers spreads;
  Numbers weights;
  Scatter scatter;
};

/// The weighted least-squares fit of a limit plus a term for each of some orders.
struct Fit {
  Fit(const Samples& samples, std::initializer_list<double> terms)
      : orders(terms), to_limit(samples.sizes.size()), to_finest(to_limit) {
    const std::size_t count = samples.sizes.size();
    Numbers residuals = samples.values;
    // Gram-Schmidt makes the terms orthogonal. Each has its value at zero cell size appended.
    std::vector<Numbers> basis{Numbers(count + 1, 1.0)};
    for (const double order : orders) {
      Numbers& term = basis.emplace_back(count + 1);
      for (std::size_t k = 0; k < count; ++k) term[k] = std::pow(samples.sizes[k], order);
    }
    for (auto term = basis.begin(); term != basis.end(); ++term) {
      Numbers dual(count);
      for (std::size_t k = 0; k < count; ++k) dual[k] = samples.weights[k] * (*term)[k];
      const double length = sum_of_products(dual, *term);
      const double coefficient = sum_of_products(dual, samples.values) / length;
      for (std::size_t k = 0; k < count; ++k) {
        to_limit[k] += term->back() * dual[k] / length;
        to_finest[k] += (*term)[count - 1] * dual[k] / length;
        residuals[k] -= coefficient * (*term)[k];
      }
      for (auto later = term + 1; later != basis.end(); ++later) {
        const double overlap = sum_of_products(dual, *later) / length;
        for (std::size_t k = 0; k <= count; ++k) (*later)[k] -= overlap * (*term)[k];
      }
    }
    for (std::size_t k = 0; k < count; ++k) misfit += square(residuals[k] / samples.spreads[k]);
    limit = sum_of_products(to_limit, samples.values);
    finest = sum_of_products(to_finest, samples.values);
  }

  Numbers orders;
  /// The fit at zero cell size and on the finest mesh, and the weights of the values in each.
  double limit = 0;
  double finest = 0;
  Numbers to_limit;
  Numbers to_finest;
  /// The sum of the squared residuals, in units of `Samples::spreads`.
  double misfit = 0;
};

std::size_t freedom_of(const Fit& fit, const Samples& samples) {
  return samples.sizes.size() - 1 - fit.orders.size() + samples.scatter.freedom;
}

/// The variance of one run on the finest mesh, pooled from a fit's residuals and the trials.
double variance_of(const Fit& fit, const Samples& samples) {
  const std::size_t freedom = freedom_of(fit, samples);
  return freedom == 0 ? 0 : (fit.misfit + samples.scatter.squares) / static_cast<double>(freedom);
}

/// The 95% confidence interval of a weighted sum of the values.
double scatter_of(const Numbers& weights, const Fit& fit, const Samples& samples) {
  double gain = 0;
  for (std::size_t k = 0; k < weights.size(); ++k) gain += square(weights[k] * samples.spreads[k]);
  return (samples.scatter.freedom > 0 ? student_t(freedom_of(fit, samples))
                                      : kSafetyWithoutEvidence) *
         std::sqrt(gain * variance_of(fit, samples));
}

/// The bar around the finest value. Scatter can hide a trend, so that of the distance to the limit
/// counts too.
double error_of_finest(const Fit& fit, const Samples& samples) {
  Numbers weights(fit.to_limit.size());
  std::ranges::transform(fit.to_limit, fit.to_finest, weights.begin(), std::minus());
  return std::hypot(kSafetyOfFinest * (fit.limit - fit.finest), scatter_of(weights, fit, samples),
                    scatter_of(fit.to_finest, fit, samples));
}

/// The limit of the parabola in the cell size through the three finest values.
double local_limit(const Samples& samples) {
  const auto sizes = std::span(samples.sizes).last(3);
  double limit = 0;
  for (std::size_t k = 0; k < 3; ++k) {
    const double a = sizes[(k + 1) % 3];
    const double b = sizes[(k + 2) % 3];
    limit += std::span(samples.values).last(3)[k] * a * b / ((a - sizes[k]) * (b - sizes[k]));
  }
  return limit;
}

/// The bar around a fit's limit. Coarse meshes can follow a trend that finer ones leave, so it must
/// reach the limit of the finest three alone. Coarse meshes of a second-order flow often look
/// first-order, so it must reach the second-order limit too, unless both terms have been measured.
double error_of_limit(const Fit& fit, const Samples& samples, bool has_both_terms) {
  const double disagreement =
      std::max(std::abs(local_limit(samples) - fit.limit),
               has_both_terms ? 0 : std::abs(Fit(samples, {2}).limit - fit.limit));
  return std::hypot((kSafety - 1) * (fit.limit - fit.finest),
                    kSafety * scatter_of(fit.to_limit, fit, samples), disagreement);
}

/// Those of Eça and Hoekstra's three expansions that the values do not rule out. Misfits that
/// differ by one variance are one standard deviation apart, and by four variances, two.
std::vector<Fit> plausible_fits(const Samples& samples, int formal_order) {
  const Fit first(samples, {1});
  const Fit second(samples, {2});
  const double least = std::min(first.misfit, second.misfit);
  const double variance = variance_of(first.misfit < second.misfit ? first : second, samples);
  // It takes stronger evidence to rule out the formal order.
  const bool has_formal_order = (formal_order == 1 ? first : second).misfit <= least + 4 * variance;
  if (formal_order == 2) return {has_formal_order ? second : first};
  std::vector<Fit> fits;
  if (second.misfit <= least + variance) fits.push_back(second);
  if (has_formal_order) fits.push_back(first);
  // Terms of opposite sign can make the values level off short of their limit. And a first-order
  // term is there even if a larger one of second order hides it.
  const Fit both(samples, {1, 2});
  if (!has_formal_order || least - both.misfit >= 4 * variance_of(both, samples))
    fits.push_back(both);
  return fits;
}

/// The smallest bar that holds the bar of every fit, around the finest value or around the limit.
GridEstimate envelope(const std::vector<Fit>& fits, const Samples& samples, bool of_limit) {
  double low = kInfinity;
  double high = -kInfinity;
  for (const Fit& fit : fits) {
    const double error = of_limit ? error_of_limit(fit, samples, fits.back().orders.size() == 2)
                                  : error_of_finest(fit, samples);
    const double centre = of_limit ? fit.limit : fit.finest;
    low = std::min(low, centre - error);
    high = std::max(high, centre + error);
  }
  return {(low + high) / 2, (high - low) / 2,
          of_limit ? fits.back().to_limit : fits.back().to_finest};
}

/// Adds the kind of convergence and the observed order, which describe the values but are no part
/// of the error.
void describe(const Samples& samples, GridEstimate& estimate) {
  estimate.convergence = Convergence::kOscillating;
  if (!std::ranges::is_sorted(samples.values) &&
      !std::ranges::is_sorted(samples.values, std::greater()))
    return;
  Numbers orders(40);
  for (std::size_t k = 0; k < orders.size(); ++k) orders[k] = static_cast<double>(k + 1) / 10;
  const double order =
      std::ranges::min(orders, {}, [&](double tried) { return Fit(samples, {tried}).misfit; });
  estimate.convergence = order < kLeastOrder ? Convergence::kStalling : Convergence::kMonotonic;
  if (order >= kLeastOrder) estimate.order = order;
}

}  // namespace

double position_scatter(std::span<const GridValue> values, int formal_order) {
  const Scatter scatter(values, formal_order);
  return scatter.freedom < 2 ? kInfinity
                             : std::sqrt(scatter.squares / static_cast<double>(scatter.freedom));
}

GridEstimate estimate_limit(std::span<const GridValue> values, int formal_order) {
  const Samples samples(values, formal_order);
  const std::vector<Fit> fits = plausible_fits(samples, formal_order);
  GridEstimate estimate = envelope(fits, samples, /*of_limit=*/false);
  // A fit of two terms needs a fourth mesh to test it, and an order below the formal one will not
  // last. Extrapolation must then gain clearly, or the bar that happened to come out too small
  // would always be chosen.
  if (values.size() >= 4 && fits.back().orders.back() >= formal_order) {
    const GridEstimate extrapolated = envelope(fits, samples, /*of_limit=*/true);
    if (2 * extrapolated.error < estimate.error) estimate = extrapolated;
  }
  estimate.weights.insert(estimate.weights.begin(), values.size() - samples.values.size(), 0);
  describe(samples, estimate);
  if (estimate.order) estimate.limit = fits.back().limit;
  return estimate;
}

}  // namespace knmesh
