#pragma once

#include <span>
#include <vector>

#include "analysis/series.h"

namespace knmesh {

/// One column of a time series over the settled window: from `time.average_from`, or else the last
/// half of the run.
struct Digest {
  double mean;
  double standard_error;
  double last;
  double least;
  double most;
  double rms;
};

/// Whether a series reaches beyond `time.average_from`.
bool has_means(const Case& setup, const Series& series);

/// The part of a column that lies in the settled window. It is empty only if the column is.
std::span<const double> settled(const Case& setup, const Series& series, std::string_view column);

/// A `steady` flow has its last value throughout. All is NaN for a series without rows.
Digest digest(const Case& setup, const Series& series, std::string_view column, bool steady);

double mean_of(std::span<const double> values);

/// The standard error of the mean of evenly spaced values that are correlated in any way. It takes
/// the spectrum at zero frequency from the slowest cosines that fit the window, so it counts a
/// drift and an unfinished period too.
double standard_error_of_mean(std::span<const double> values);

/// The frequency at which the signals' summed spectrum peaks. The times are nearly evenly spaced.
double peak_frequency(std::span<const double> times,
                      const std::vector<std::span<const double>>& signals);

}  // namespace knmesh
