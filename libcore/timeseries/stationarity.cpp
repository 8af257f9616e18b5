#include "timeseries/stationarity.h"

#include <algorithm>
#include <cmath>

#include "timeseries/statistics.h"

namespace knmesh {
namespace {

/// Bounds on the observed decay ratio between successive blocks of time. A fast decay may hide a
/// slower mode, and round-off, which does not decay, must not sum to infinity.
constexpr double kFastestDecay = 0.35;
constexpr double kSlowestDecay = 0.95;

/// Student's t at 95% for the six degrees of freedom of `standard_error_of_mean`.
constexpr double kConfidenceFactor = 2.45;

double value_of(const std::vector<double>& channels) {
  return channels.size() == 1 ? channels[0]
                              : distance(channels, std::vector<double>(channels.size()));
}

/// Whether the path from `a` through `b` to `c` turns by less than a right angle.
bool keeps_direction(const std::vector<double>& a, const std::vector<double>& b,
                     const std::vector<double>& c) {
  return square(distance(a, c)) > square(distance(a, b)) + square(distance(b, c));
}

/// The geometric convergence of the averages of three successive blocks.
struct Approach {
  /// `blocks` is the slowest mode's time constant, in blocks.
  Approach(const std::array<std::vector<double>, 3>& means, double blocks)
      : first(distance(means[0], means[1])),
        second(distance(means[1], means[2])),
        observed_ratio(first > 0 ? std::min(second / first, kSlowestDecay) : 0),
        ratio(std::max({observed_ratio, kFastestDecay, std::exp(-1 / blocks)})) {}

  /// The distance from the last average to the limit.
  [[nodiscard]] double rest() const {
    return std::max(second, kFastestDecay * first) * ratio / (1 - ratio);
  }

  /// The changes between successive averages.
  double first;
  double second;
  double observed_ratio;
  double ratio;
};

double frequency_of(const Signal& signal, const Interval& time) {
  std::vector<std::span<const double>> channels;
  channels.reserve(signal.monitors.size());
  for (const Signal::Channel& channel : signal.monitors)
    channels.push_back(signal.rows_of(channel, time));
  std::vector<double> times(channels[0].size());
  if (times.size() < 4) return 0;
  for (std::size_t k = 0; k < times.size(); ++k)
    times[k] = static_cast<double>(k) * signal.interval;
  return peak_frequency(times, channels);
}

}  // namespace

Stationarity as_steady(const Signal& signal, double decay_time) {
  const double block = (signal.end() - signal.start) / 4;
  const std::array<std::vector<double>, 3> means{signal.smooth_mean(signal.part(0.25, 0.5)),
                                                 signal.smooth_mean(signal.part(0.5, 0.75)),
                                                 signal.smooth_mean(signal.part(0.75, 1))};
  const Approach approach(means, decay_time / block);
  std::vector<double> last;
  last.reserve(signal.goal.size());
  for (const Signal::Channel& channel : signal.goal) last.push_back(channel.back());
  // A signal that overshoots is flat at its turning point, yet may be far from its limit.
  const bool is_monotonic = keeps_direction(means[0], means[1], means[2]);
  const bool has_turned =
      !is_monotonic ||
      !keeps_direction(means[0], means[2], signal.smooth_mean(signal.part(0.875, 1)));
  // The last value is half a block after the last average, and at any phase of an acoustic wave.
  const double rest = std::max(approach.rest() * std::sqrt(approach.ratio),
                               (has_turned ? 1 : 0.3) * approach.first);
  return {.value = value_of(last),
          .iterative_error = rest + signal.amplitude(signal.goal, signal.part(0.875, 1)),
          .relaxation_time =
              is_monotonic ? std::min(-block / std::log(approach.observed_ratio), 2 * block) : 0};
}

Stationarity as_settled(const Signal& signal) {
  const std::vector<double> mean = signal.smooth_mean(signal.part(0.5, 1));
  return {.value = value_of(mean),
          .iterative_error = 2 * distance(mean, signal.smooth_mean(signal.part(0.75, 1)))};
}

double settling_time(const Signal& signal, double error) {
  const std::vector<double> limit = signal.smooth_mean(signal.part(0.625, 1));
  const auto is_settled = [&](double fraction) {
    return distance(signal.smooth_mean(signal.part(fraction / 2, fraction)), limit) <= error;
  };
  constexpr double kStep = 0.95;
  double fraction = 1;
  while (fraction * static_cast<double>(signal.rows()) > 2 && is_settled(kStep * fraction))
    fraction *= kStep;
  return fraction * (signal.end() - signal.start);
}

Stationarity as_periodic(const Signal& signal, double from, double period, double decay_time) {
  const double end = signal.end();
  // In a long signal, a slow drift shows more clearly between groups of periods.
  const double block = period * std::max(std::floor((end - signal.start) / period / 8), 1.0);
  const auto block_mean = [&](int back) {
    return signal.mean({end - (back + 1) * block, end - back * block});
  };
  const Approach approach({block_mean(2), block_mean(1), block_mean(0)},
                          std::max(decay_time / block, 1.5));
  const std::vector<double> mean = signal.mean({from, end});
  const std::vector<double> of_whole_periods =
      signal.mean({end - period * std::max(std::round((end - from) / period), 1.0), end});
  return {.regime = Regime::kPeriodic,
          .value = value_of(mean),
          .iterative_error = distance(of_whole_periods, block_mean(0)) + approach.rest(),
          .averaging = distance(mean, of_whole_periods),
          .period = period};
}

bool cycles_vary(const Signal& signal, double period) {
  constexpr int kPhases = 16;
  std::array<std::vector<double>, 3> cycles;
  for (int k = 0; k < 3 * kPhases; ++k) {
    const double from = signal.end() + (k - 3 * kPhases) * period / kPhases;
    std::ranges::copy(signal.mean({from, from + period / kPhases}),
                      std::back_inserter(cycles[k / kPhases]));
  }
  return !keeps_direction(cycles[0], cycles[1], cycles[2]) &&
         distance(cycles[1], cycles[2]) > kFastestDecay * distance(cycles[0], cycles[1]);
}

Stationarity as_varying_cycles(const Signal& signal, double period, int cycles) {
  const double end = signal.end();
  const std::vector<double> mean = signal.mean({end - cycles * period, end});
  // The cycles of the decision that they vary also show by how much.
  const int known = std::max(cycles, 3);
  const std::vector<double> middle = signal.mean({end - known * period, end});
  double variance = 0;
  for (int k = 0; k < known; ++k) {
    variance += square(distance(signal.mean({end - (k + 1) * period, end - k * period}), middle)) /
                (known - 1);
  }
  return {.regime = Regime::kPeriodic,
          .value = value_of(mean),
          .averaging = student_t(known - 1) * std::sqrt(variance / cycles),
          .period = period};
}

Stationarity as_irregular(const Signal& signal, double from) {
  const Interval window{from, signal.end()};
  double variance = 0;
  for (const Signal::Channel& channel : signal.goal)
    variance += square(standard_error_of_mean(signal.rows_of(channel, window)));
  return {.regime = Regime::kIrregular,
          .value = value_of(signal.mean(window)),
          .averaging = kConfidenceFactor * std::sqrt(variance)};
}

Stationarity as_periodic_frequency(const Signal& signal, double from, double period,
                                   double decay_time) {
  const double end = signal.end();
  const auto frequency = [&](double low, double high) {
    return 1 / refine_period(signal, period, {low, high}).length;
  };
  const double last = frequency(end - period, end);
  const double mean = frequency(std::min(from + period, end - period), end);
  const double change = std::abs(last - frequency(end - 2 * period, end - period));
  return {.regime = Regime::kPeriodic,
          .value = mean,
          .iterative_error = std::abs(mean - last) + std::max(decay_time / period, 2.0) * change,
          .period = period};
}

Stationarity as_irregular_frequency(const Signal& signal, double from) {
  const double end = signal.end();
  const double middle = (from + end) / 2;
  // A broad peak cannot be located to better than a quarter of the window's frequency resolution.
  const double scatter =
      std::abs(frequency_of(signal, {from, middle}) - frequency_of(signal, {middle, end}));
  return {.regime = Regime::kIrregular,
          .value = frequency_of(signal, {from, end}),
          .averaging = std::max(scatter, 0.25 / (end - from))};
}

}  // namespace knmesh
