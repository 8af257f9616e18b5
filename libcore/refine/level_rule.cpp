#include "refine/level_rule.h"

#include <algorithm>
#include <limits>

#include "base/error.h"
#include "base/ranks.h"

namespace knmesh {

SensorRange::SensorRange(const std::vector<double>& values, bool shared) {
  if (!std::all_of(values.begin(), values.end(),
                   [](double k) { return std::isfinite(k) && k >= 0; })) {
    throw InputError("the sensor has a value that is negative or not finite");
  }
  std::array<double, 2> ends{0, -std::numeric_limits<double>::max()};
  for (const double value : values) ends = {std::max(ends[0], value), std::max(ends[1], -value)};
  if (shared) ranks::greatest(ends);
  most = ends[0];
  least = std::max(-ends[1], std::ldexp(most, -20));
}

}  // namespace knmesh
