#include "case/waveform.h"

#include <algorithm>
#include <boost/math/interpolators/makima.hpp>
#include <cmath>

namespace knmesh {

/// Akima's cubic has a continuous slope, so the pressure has no jumps. Unlike a spline, it does not
/// ring where a pulse meets a flat diastole.
Waveform::Waveform(const std::vector<double>& times, const std::vector<double>& values,
                   double period)
    : start_(times.front()), period_(period) {
  // The slope at a row depends on two rows to either side.
  constexpr int kBeyond = 3;
  const auto count = static_cast<int>(times.size());
  std::vector<double> x;
  std::vector<double> y;
  for (int k = -kBeyond; k <= count + kBeyond; ++k) {
    const auto cycle = static_cast<int>(std::floor(static_cast<double>(k) / count));
    x.push_back(times[k - cycle * count] - start_ + cycle * period);
    y.push_back(values[k - cycle * count]);
  }
  spline_ = boost::math::interpolators::makima<std::vector<double>>(std::move(x), std::move(y));
}

double Waveform::operator()(double time) const {
  const double cycles = (time - start_) / period_;
  return spline_((cycles - std::floor(cycles)) * period_);
}

}  // namespace knmesh
