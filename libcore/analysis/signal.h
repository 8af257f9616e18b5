#pragma once

#include <span>
#include <vector>

#include "analysis/series.h"

namespace knmesh {

/// One column of a time series, summed up.
struct Digest {
  /// The mean from `time.average_from`. Without that, or before it, the last value.
  double value;
  /// Over the settled window: from `time.average_from`, or else the last half of the run.
  double least;
  double most;
  double rms;
};

/// A `steady` flow has its last value throughout. All is NaN for a series without rows.
Digest digest(const Case& setup, const Series& series, std::string_view column, bool steady);

/// The frequency of the lift and the side force over the settled window, in units of velocity /
/// length. It is 0 unless they swing at least 2.5 times there, by a thousandth of the force or
/// more, and without dying away.
double strouhal_number(const Case& setup, const Series& forces);

/// The frequency at which the signals' summed spectrum peaks. The times are nearly evenly spaced.
double peak_frequency(std::span<const double> times,
                      const std::vector<std::span<const double>>& signals);

}  // namespace knmesh
