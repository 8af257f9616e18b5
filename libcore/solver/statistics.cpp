#include "solver/statistics.h"

#include <algorithm>
#include <cmath>

namespace knmesh {

void Statistics::sample(const Solver& solver) {
  const Index cells = solver.mesh().cells();
  dimension_ = solver.mesh().dimension();
  mean_velocity_.resize(cells * dimension_);
  deviations_.resize(cells * dimension_);
  mean_pressure_.resize(cells);
  const double share = 1 / static_cast<double>(++samples_);
  const LatticeUnits units = solver.units();

  parallel_chunks(cells, [&](Index begin, Index end) {
    FlowBatch batch;
    solver.read(begin, end, batch);
    for (Index i = begin; i < end; ++i) {
      mean_pressure_[i] += share * (units.pressure * batch.excess[i - begin] - mean_pressure_[i]);
      for (int a = 0; a < dimension_; ++a) {
        double& mean = mean_velocity_[i * dimension_ + a];
        const double deviation = units.velocity * batch.velocity[a][i - begin] - mean;
        mean += share * deviation;
        deviations_[i * dimension_ + a] += (1 - share) * square(deviation);
      }
    }
  });
}

void Statistics::carry(const Remap& remap) {
  remap.carry(mean_velocity_, dimension_);
  remap.carry(mean_pressure_, 1);
  remap.carry(deviations_, dimension_);
  // A steep slope can take a new child below zero.
  for (double& sum : deviations_) sum = std::max(sum, 0.0);
}

std::vector<LazyField> Statistics::fields() const {
  if (samples_ == 0) return {};
  const auto view = [](const char* name, int width, const std::vector<double>& values,
                       auto convert) {
    return LazyField{name, width, [&values, width, convert](Index begin, Index end, double* rows) {
                       std::transform(values.data() + begin * width, values.data() + end * width,
                                      rows, convert);
                     }};
  };
  const auto rms = [count = static_cast<double>(samples_)](double sum) {
    return std::sqrt(sum / count);
  };
  return {view("mean_velocity", dimension_, mean_velocity_, std::identity()),
          view("mean_pressure", 1, mean_pressure_, std::identity()),
          view("rms_velocity", dimension_, deviations_, rms)};
}

}  // namespace knmesh
