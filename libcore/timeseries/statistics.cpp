#include "timeseries/statistics.h"

#include <numbers>
#include <numeric>
#include <tuple>
#include <utility>

#include "base/vec.h"

namespace knmesh {
namespace {

/// Averages a signal in blocks, subtracts the overall mean, and applies a Hann window.
std::vector<double> windowed(std::span<const double> signal, std::size_t block) {
  std::vector<double> values(signal.size() / block);
  for (std::size_t k = 0; k < values.size(); ++k)
    values[k] = mean_of(signal.subspan(k * block, block));
  const std::vector<double> window = hann_window(values.size());
  const double mean = 2 * std::inner_product(values.begin(), values.end(), window.begin(), 0.0) /
                      static_cast<double>(values.size());
  for (std::size_t k = 0; k < values.size(); ++k) values[k] = window[k] * (values[k] - mean);
  return values;
}

}  // namespace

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

double amplitude_of(std::span<const double> values) {
  const auto [low, high] = std::ranges::minmax(values);
  return (high - low) / 2;
}

int mean_crossings(std::span<const double> values) {
  const double mean = mean_of(values);
  const double band = 0.1 * amplitude_of(values);
  int side = 0;
  int count = 0;
  for (const double value : values) {
    if (std::abs(value - mean) <= band) continue;
    const int now = value > mean ? 1 : -1;
    count += std::exchange(side, now) == -now ? 1 : 0;
  }
  return count;
}

std::vector<double> hann_window(std::size_t size) {
  std::vector<double> weights(size);
  for (std::size_t k = 0; k < size; ++k)
    weights[k] = square(
        std::sin(std::numbers::pi * (static_cast<double>(k) + 0.5) / static_cast<double>(size)));
  return weights;
}

SeriesStatistics statistics_of(std::span<const double> values) {
  if (values.empty()) return {NAN, NAN, NAN, NAN, NAN, NAN};
  const double mean = mean_of(values);
  double sum = 0;
  for (const double value : values) sum += square(value - mean);
  const auto [least, most] = std::ranges::minmax(values);
  const double rms = std::sqrt(sum / static_cast<double>(values.size()));
  return {mean, standard_error_of_mean(values), values.back(), least, most, rms};
}

double peak_frequency(std::span<const double> times,
                      const std::vector<std::span<const double>>& signals) {
  const std::size_t block = times.size() / 4096 + 1;
  std::vector<std::vector<double>> prepared;
  prepared.reserve(signals.size());
  for (const std::span<const double> signal : signals) prepared.push_back(windowed(signal, block));
  // Frequencies are in cycles per block. Goertzel's recurrence is run for several at once.
  constexpr int kAtOnce = 16;
  double best = 0;
  double most = 0;
  const auto consider = [&](double first, double step, int count) {
    std::array<double, kAtOnce> factors{};
    std::array<double, kAtOnce> powers{};
    for (int k = 0; k < count; ++k)
      factors[k] = 2 * std::cos(2 * std::numbers::pi * (first + k * step));
    for (const std::vector<double>& values : prepared) {
      std::array<double, kAtOnce> last{};
      std::array<double, kAtOnce> before{};
      for (const double value : values) {
        for (int k = 0; k < kAtOnce; ++k)
          before[k] = std::exchange(last[k], value + factors[k] * last[k] - before[k]);
      }
      for (int k = 0; k < count; ++k)
        powers[k] += square(last[k]) + square(before[k]) - factors[k] * last[k] * before[k];
    }
    for (int k = 0; k < count; ++k) {
      if (powers[k] > most) std::tie(best, most) = std::pair(first + k * step, powers[k]);
    }
  };
  // Scan at half-bin spacing, and then refine around the peak.
  const auto count = static_cast<int>(prepared[0].size());
  for (int k = 1; k < count; k += kAtOnce)
    consider(0.5 * k / count, 0.5 / count, std::min(kAtOnce, count - k));
  for (int round = 1; round <= 7; ++round) {
    const double step = std::ldexp(0.5 / count, -3 * round);
    consider(best - 7 * step, step, 15);
  }
  return best / ((times[1] - times[0]) * static_cast<double>(block));
}

}  // namespace knmesh
