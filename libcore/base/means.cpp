#include "base/means.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

#include "base/vec.h"

namespace knmesh {

double mean_of(std::span<const double> values) {
  return std::accumulate(values.begin(), values.end(), 0.0) / static_cast<double>(values.size());
}

double standard_error_of_mean(std::span<const double> values) {
  const auto count = static_cast<double>(values.size());
  const int cosines = std::min(static_cast<int>(values.size()) - 1, 6);
  const double mean = mean_of(values);
  double sum = 0;
  for (int order = 1; order <= cosines; ++order) {
    double part = 0;
    for (std::size_t k = 0; k < values.size(); ++k)
      part += (values[k] - mean) *
              std::cos(std::numbers::pi * order * (static_cast<double>(k) + 0.5) / count);
    sum += 2 * square(part / count);
  }
  return cosines > 0 ? std::sqrt(sum / cosines) : 0;
}

}  // namespace knmesh
