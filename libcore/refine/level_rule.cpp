#include "refine/level_rule.h"

#include <algorithm>

#include "base/error.h"

namespace knmesh {

SensorRange::SensorRange(const std::vector<double>& values) {
  if (!std::all_of(values.begin(), values.end(),
                   [](double k) { return std::isfinite(k) && k >= 0; })) {
    throw InputError("the sensor has a value that is negative or not finite");
  }
  const auto [low, high] = std::minmax_element(values.begin(), values.end());
  most = *high;
  least = std::max(*low, std::ldexp(most, -20));
}

}  // namespace knmesh
