#include "analysis/signal.h"

#include <algorithm>
#include <complex>
#include <numbers>
#include <numeric>

namespace knmesh {
namespace {

/// A signal under a Hann window, without its mean, and in block means of at most a few thousand.
std::vector<double> windowed(std::span<const double> signal, std::size_t block) {
  std::vector<double> values(signal.size() / block);
  std::vector<double> window(values.size());
  for (std::size_t k = 0; k < values.size(); ++k) {
    values[k] = mean_of(signal.subspan(k * block, block));
    window[k] = square(std::sin(std::numbers::pi * (static_cast<double>(k) + 0.5) /
                                static_cast<double>(values.size())));
  }
  const double mean = 2 * std::inner_product(values.begin(), values.end(), window.begin(), 0.0) /
                      static_cast<double>(values.size());
  for (std::size_t k = 0; k < values.size(); ++k) values[k] = window[k] * (values[k] - mean);
  return values;
}

}  // namespace

bool has_means(const Case& setup, const Series& series) {
  const std::vector<double>& times = series.columns[0].values;
  return setup.time.average_from && !times.empty() && *setup.time.average_from < times.back();
}

std::span<const double> settled(const Case& setup, const Series& series, std::string_view column) {
  const std::vector<double>& times = series.columns[0].values;
  if (times.empty()) return {};
  const double start =
      has_means(setup, series) ? setup.time.average_from.value_or(0) : times.back() / 2;
  return std::span(series.column(column))
      .subspan(std::upper_bound(times.begin(), times.end(), start) - times.begin());
}

Digest digest(const Case& setup, const Series& series, std::string_view column, bool steady) {
  if (series.column(column).empty()) return {NAN, NAN, NAN, NAN, NAN, NAN};
  const std::span<const double> values =
      steady ? std::span(series.column(column)).last(1) : settled(setup, series, column);
  const double mean = mean_of(values);
  double sum = 0;
  for (const double value : values) sum += square(value - mean);
  const auto [least, most] = std::ranges::minmax(values);
  return {mean,          standard_error_of_mean(values),
          values.back(), least,
          most,          std::sqrt(sum / static_cast<double>(values.size()))};
}

double peak_frequency(std::span<const double> times,
                      const std::vector<std::span<const double>>& signals) {
  const std::size_t block = times.size() / 4096 + 1;
  std::vector<std::vector<double>> prepared;
  prepared.reserve(signals.size());
  for (const std::span<const double> signal : signals) prepared.push_back(windowed(signal, block));
  // In cycles per block.
  const auto power = [&](double frequency) {
    const std::complex<double> turn = std::polar(1.0, 2 * std::numbers::pi * frequency);
    double total = 0;
    for (const std::vector<double>& values : prepared) {
      std::complex<double> sum;
      for (const double value : values) sum = sum * turn + value;
      total += std::norm(sum);
    }
    return total;
  };
  // Half a bin apart at first, and then ever closer around the best.
  const auto count = static_cast<int>(prepared[0].size());
  double best = 0;
  double most = 0;
  const auto consider = [&](double frequency) {
    if (const double here = power(frequency); here > most)
      std::tie(best, most) = std::pair(frequency, here);
  };
  for (int k = 1; k < count; ++k) consider(0.5 * k / count);
  for (int halvings = 2; halvings < 24; ++halvings) {
    const double middle = best;
    for (const int side : {-1, 1}) consider(middle + std::ldexp(side, -halvings) / count);
  }
  return best / ((times[1] - times[0]) * static_cast<double>(block));
}

}  // namespace knmesh
