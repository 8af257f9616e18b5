#pragma once

#include <functional>
#include <vector>

namespace knmesh {

/// A smooth function of time that passes through the rows of a table, and repeats.
class Waveform {
 public:
  /// The `times` must increase, and span less than the `period`.
  Waveform(const std::vector<double>& times, const std::vector<double>& values, double period);

  double operator()(double time) const;
  [[nodiscard]] double period() const { return period_; }

 private:
  double start_;
  double period_;
  std::function<double(double)> spline_;
};

}  // namespace knmesh
