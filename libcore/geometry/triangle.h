#pragma once

#include <array>
#include <optional>
#include <span>

#include "base/vec.h"

namespace knmesh {

using Triangle = std::array<Vec, 3>;

/// The x at which the line through y and z crosses the triangle. The test is exact, and a line
/// through an edge or a vertex counts as moved aside by an infinitely small step. So every line
/// crosses a closed surface an even number of times.
std::optional<double> row_crossing(const Triangle& triangle, double y, double z);

/// The t from 0 to 1 at which `from + t * step` meets the triangle or its edges, or else infinity.
double segment_hit(const Triangle& triangle, const Vec& from, const Vec& step);

/// Lowers each of `hits` to the `segment_hit` of its step, where that is less.
void lower_segment_hits(const Triangle& triangle, const Vec& from, std::span<const Vec> steps,
                        std::span<double> hits);

double squared_distance(const Triangle& triangle, const Vec& point);

/// To the segment between `a` and `b`.
double squared_distance(const Vec& a, const Vec& b, const Vec& point);

}  // namespace knmesh
