#include "timeseries/signal.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "timeseries/statistics.h"

namespace knmesh {
namespace {

using Channel = Signal::Channel;

/// Samples a channel evenly over an interval, with linear interpolation between the rows'
/// midpoints.
void resample(const Signal& signal, const Channel& channel, const Interval& time,
              std::span<double> samples) {
  const auto last = static_cast<double>(channel.size() - 1);
  const double step =
      (time.high - time.low) / signal.interval / static_cast<double>(samples.size());
  double next = (time.low - signal.start) / signal.interval - 0.5 + step / 2;
  for (double& sample : samples) {
    const double place = std::clamp(std::exchange(next, next + step), 0.0, last);
    const auto row = static_cast<int>(std::min(place, last - 1));
    sample = channel[row] + (place - row) * (channel[row + 1] - channel[row]);
  }
}

/// The `Period::mismatch` between an interval and the one `lag` earlier, ignoring any mean drift.
double mismatch(const Signal& signal, const std::vector<const Channel*>& channels,
                const Interval& time, double lag) {
  constexpr int kSamples = 200;
  double differences = 0;
  double variances = 0;
  std::array<double, kSamples> now{};
  std::array<double, kSamples> before{};
  for (const Channel* channel : channels) {
    const double end = time.high - signal.interval / 2;
    resample(signal, *channel, {time.low, end}, now);
    resample(signal, *channel, {time.low - lag, end - lag}, before);
    const double mean_now = mean_of(now);
    const double mean_before = mean_of(before);
    for (int k = 0; k < kSamples; ++k) {
      differences += square(now[k] - mean_now - (before[k] - mean_before));
      variances += square(now[k] - mean_now) + square(before[k] - mean_before);
    }
  }
  return variances > 0 ? differences / variances : 1;
}

}  // namespace

std::span<const double> Signal::rows_of(const Channel& channel, const Interval& time) const {
  const auto count = std::ssize(channel);
  const long first = std::clamp(std::lround((time.low - start) / interval), 0L, count - 1);
  const long last = std::clamp(std::lround((time.high - start) / interval), first + 1, count);
  return std::span(channel).subspan(first, last - first);
}

std::vector<double> Signal::mean(const Interval& time) const {
  const double low = std::max((time.low - start) / interval, 0.0);
  const double high = std::min((time.high - start) / interval, static_cast<double>(rows()));
  std::vector<double> means;
  for (const Channel& channel : goal) {
    double sum = 0;
    for (auto row = static_cast<std::size_t>(low); static_cast<double>(row) < high; ++row) {
      const auto place = static_cast<double>(row);
      sum += channel[row] * (std::min(place + 1, high) - std::max(place, low));
    }
    means.push_back(high > low ? sum / (high - low) : channel.back());
  }
  return means;
}

std::vector<double> Signal::smooth_mean(const Interval& time) const {
  const std::vector<double> weights = hann_window(rows_of(goal[0], time).size());
  const double total = std::accumulate(weights.begin(), weights.end(), 0.0);
  std::vector<double> means;
  for (const Channel& channel : goal) {
    double sum = 0;
    auto weight = weights.begin();
    for (const double value : rows_of(channel, time)) sum += *weight++ * value;
    means.push_back(sum / total);
  }
  return means;
}

double Signal::amplitude(const std::vector<Channel>& channels, const Interval& time) const {
  double sum = 0;
  for (const Channel& channel : channels) sum += square(amplitude_of(rows_of(channel, time)));
  return std::sqrt(sum);
}

std::vector<const Channel*> Signal::largest_amplitudes(const Interval& time) const {
  constexpr std::size_t kMost = 4;
  std::vector<std::pair<double, const Channel*>> ranked;
  for (const std::vector<Channel>* kind : {&goal, &monitors}) {
    for (const Channel& channel : *kind)
      ranked.emplace_back(-amplitude_of(rows_of(channel, time)), &channel);
  }
  std::ranges::stable_sort(ranked, {}, [](const auto& entry) { return entry.first; });
  std::vector<const Channel*> channels(std::min(kMost, ranked.size()));
  for (std::size_t k = 0; k < channels.size(); ++k) channels[k] = ranked[k].second;
  return channels;
}

int Signal::crossings(const Interval& time) const {
  return mean_crossings(rows_of(*largest_amplitudes(time)[0], time));
}

void Signal::keep_rows(std::size_t count) {
  for (std::vector<Channel>* kind : {&goal, &monitors}) {
    for (Channel& channel : *kind) channel.resize(std::min(channel.size(), count));
  }
}

double distance(std::span<const double> a, std::span<const double> b) {
  double sum = 0;
  for (std::size_t k = 0; k < a.size(); ++k) sum += square(a[k] - b[k]);
  return std::sqrt(sum);
}

std::optional<Period> find_period(const Signal& signal) {
  constexpr double kLeastRows = 8;
  constexpr double kRoughRepeat = 0.1;
  constexpr double kLagStep = 1.02;
  constexpr double kQuickStep = 1.06;
  const double length = signal.end() - signal.start;
  const std::vector<const Channel*> channels = signal.largest_amplitudes(signal.part(0.6, 1));
  const auto window = [&](double lag) {
    return Interval{signal.end() - std::clamp(length / 5, lag, 4 * lag), signal.end()};
  };
  // A smooth signal also matches itself at very short lags, so wait until it has first differed.
  bool has_differed = false;
  Period best{0, kRoughRepeat};
  double lag = kLeastRows / 2 * signal.interval;
  while (lag < 0.45 * length) {
    const double found = mismatch(signal, channels, window(lag), lag);
    if (best.length > 0 && found > best.mismatch) break;
    if (has_differed && found < best.mismatch) best = {lag, found};
    has_differed = has_differed || found > 1.5;
    // A dip is narrow, but cannot begin while the signal still differs much.
    lag *= has_differed && found < 1 ? kLagStep : kQuickStep;
  }
  if (best.length < kLeastRows * signal.interval || lag >= 0.45 * length) return {};
  return refine_period(signal, best.length, window(best.length));
}

Period refine_period(const Signal& signal, double guess, const Interval& time) {
  const std::vector<const Channel*> channels = signal.largest_amplitudes(time);
  const auto at = [&](double lag) { return Period{lag, mismatch(signal, channels, time, lag)}; };
  Period best = at(guess);
  for (int halvings = 0; halvings < 16; ++halvings) {
    const double step = std::ldexp(0.05 * guess, -halvings);
    best = std::ranges::min({best, at(best.length - step), at(best.length + step)}, {},
                            &Period::mismatch);
  }
  return best;
}

}  // namespace knmesh
