#pragma once

#include <optional>
#include <span>
#include <vector>

#include "geometry/bounds.h"

namespace knmesh {

/// The time series of a goal, in evenly spaced rows. Each row represents the interval since the
/// previous row. Times are in units of length / velocity.
struct Signal {
  using Channel = std::vector<double>;

  /// The start time of the first row, and the duration of each row.
  double start = 0;
  double interval = 1;
  /// A scalar goal has one channel. A field has many, whose Euclidean norm is its rms.
  std::vector<Channel> goal = {};
  /// Further channels, in the same units, that show whether the flow is steady. For example, the
  /// onset of shedding makes the lift oscillate long before it changes the drag.
  std::vector<Channel> monitors = {};

  [[nodiscard]] std::size_t rows() const { return goal.empty() ? 0 : goal[0].size(); }
  [[nodiscard]] double end() const { return start + static_cast<double>(rows()) * interval; }
  /// Removes any later rows.
  void keep_rows(std::size_t count);
  /// The time interval between two fractions of the signal's duration.
  [[nodiscard]] Interval part(double from, double to) const {
    return {start + from * (end() - start), start + to * (end() - start)};
  }

  /// The rows of a channel that lie mostly within an interval. There is always at least one.
  [[nodiscard]] std::span<const double> rows_of(const Channel& channel, const Interval& time) const;
  /// The goal's average over an interval, which may begin or end within a row.
  [[nodiscard]] std::vector<double> mean(const Interval& time) const;
  /// The goal's average under a Hann window, which suppresses fast oscillations.
  [[nodiscard]] std::vector<double> smooth_mean(const Interval& time) const;
  /// The Euclidean norm of the amplitudes (half ranges) of the channels.
  [[nodiscard]] double amplitude(const std::vector<Channel>& channels, const Interval& time) const;
  /// The goal and monitor channels with the largest amplitudes, at most four.
  [[nodiscard]] std::vector<const Channel*> largest_amplitudes(const Interval& time) const;
  /// The `mean_crossings` of the channel with the largest amplitude.
  [[nodiscard]] int crossings(const Interval& time) const;
};

double distance(std::span<const double> a, std::span<const double> b);

/// A time after which a signal repeats itself.
struct Period {
  double length;
  /// The mean squared difference between successive periods, divided by twice the variance. It is 0
  /// for an exactly periodic signal and about 1 for noise.
  double mismatch;
};

/// The shortest period with which the last part of a signal roughly repeats itself, if any. It is
/// the first dip of the difference function, as in de Cheveigné and Kawahara's YIN (2002).
std::optional<Period> find_period(const Signal& signal);

/// The period near `guess` with which the signal in an interval best repeats its earlier values.
Period refine_period(const Signal& signal, double guess, const Interval& time);

}  // namespace knmesh
