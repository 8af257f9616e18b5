#pragma once

#include <vector>

#include "analysis/slice.h"

namespace knmesh {

// Each works on the pixels of a slice, where NaN stands for a solid.

/// A sensor K as log K, scaled to run from 0 to 1 over the slice. Values below 2^-20 of the 99th
/// percentile are round-off, and count as that floor. A uniform sensor gives 0.
std::vector<double> normalised_levels(const Slice& slice, const Field& sensor);

double space_average(const std::vector<double>& values);

/// Spearman's, with equal values sharing their mean rank. It is NaN if either is uniform.
double rank_correlation(const std::vector<double>& a, const std::vector<double>& b);

/// The value that a `share` of the others lie below, or 0 if there are none.
double quantile(std::vector<double> values, double share);

}  // namespace knmesh
