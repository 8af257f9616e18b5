#pragma once

#include <span>

namespace knmesh {

double mean_of(std::span<const double> values);

/// The standard error of the mean of evenly spaced values that are correlated in any way. It takes
/// the spectrum at zero frequency from the slowest cosines that fit the window, so it counts a
/// drift and an unfinished period too.
double standard_error_of_mean(std::span<const double> values);

}  // namespace knmesh
