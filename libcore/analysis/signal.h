#pragma once

#include <span>
#include <vector>

#include "analysis/series.h"
#include "base/means.h"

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

/// The frequency at which the signals' summed spectrum peaks. The times are nearly evenly spaced.
double peak_frequency(std::span<const double> times,
                      const std::vector<std::span<const double>>& signals);

}  // namespace knmesh
