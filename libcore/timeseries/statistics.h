#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <span>
#include <vector>

namespace knmesh {

/// An amplitude below this fraction of a force is the round-off of single precision.
inline constexpr double kRoundOff = 2e-5;

double mean_of(std::span<const double> values);

/// Student's t for a confidence of 95%. It hardly falls beyond nine degrees of freedom.
inline double student_t(std::size_t freedom) {
  constexpr std::array kFactors{12.71, 4.30, 3.18, 2.78, 2.57, 2.45, 2.36, 2.31, 2.26};
  return kFactors[std::clamp<std::size_t>(freedom, 1, kFactors.size()) - 1];
}

/// The standard error of the mean of evenly spaced, arbitrarily correlated values. It estimates the
/// spectrum at zero frequency from the lowest cosine modes of the window, so a drift or an
/// incomplete period also counts.
double standard_error_of_mean(std::span<const double> values);

/// The relative standard error of a time average over `window`, for a flow that decorrelates within
/// one time unit.
inline double standard_error_of(double relative_rms, double window) {
  return relative_rms / std::sqrt(std::max(window, 1.0));
}

/// The amplitude is half of the range.
double amplitude_of(std::span<const double> values);

/// How often the values go from well below their mean to well above it, or back.
int mean_crossings(std::span<const double> values);

std::vector<double> hann_window(std::size_t size);

struct SeriesStatistics {
  double mean;
  double standard_error;
  double last;
  double least;
  double most;
  /// The rms of the fluctuations about the mean.
  double rms;
};

/// All members are NaN if there are no values.
SeriesStatistics statistics_of(std::span<const double> values);

/// The frequency at which the summed power spectrum of the signals peaks. The times must be nearly
/// evenly spaced.
double peak_frequency(std::span<const double> times,
                      const std::vector<std::span<const double>>& signals);

}  // namespace knmesh
