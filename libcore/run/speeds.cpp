#include "run/speeds.h"

#include <cmath>
#include <mutex>

#include "base/algebra.h"
#include "mesh/integral.h"

namespace knmesh {

double peak_mach_number(const Solver& solver) {
  double top = 0;
  std::mutex mutex;
  parallel_chunks(solver.own().cells(), [&](Index begin, Index end) {
    FlowBatch flow;
    solver.read(begin, end, flow);
    const auto& [x, y, z] = flow.velocity;
    double most = 0;
    for (Index i = 0; i < end - begin; ++i)
      most = std::max(most, square(x[i]) + square(y[i]) + square(z[i]));
    const std::scoped_lock lock(mutex);
    top = std::max(top, most);
  });
  return std::sqrt(ranks::greatest(top) / kSoundSpeedSquared);
}

Vec superficial_velocity(const Solver& solver, const LazyField& velocity) {
  const double unit = solver.units().velocity;
  const int width = velocity.components;
  const Vec sum = integrate_all<3, 3>(solver.own(), [&](Index begin, Index end, auto& columns) {
    std::array<double, 3 * kChunk> rows;
    velocity.fill(begin, end, rows.data());
    for (int a = 0; a < 3; ++a) {
      for (Index i = 0; i < end - begin; ++i)
        columns[a][i] = a < width ? rows[i * width + a] / unit : 0;
    }
  });
  return unit / solver.mesh().grid(0).cell_count() * sum;
}

}  // namespace knmesh
