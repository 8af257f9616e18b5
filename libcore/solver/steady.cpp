#include "solver/steady.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

#include "case/walls.h"

namespace knmesh {

SteadyMonitor::SteadyMonitor(const Solver& solver, double tolerance)
    : solver_(solver), tolerance_(tolerance) {
  compare();
  plan_next_look();
}

void SteadyMonitor::plan_next_look() {
  const double interval = looks_++ % 2 == 0 ? 1 : 1 / std::numbers::phi;
  last_look_ = solver_.steps();
  // An even count, since the lattice has harmless modes that change sign at every step.
  next_look_ = last_look_ + 2 * std::max(std::lround(interval / solver_.time_step() / 2), 1L);
}

template <typename Real>
std::array<double, 2> SteadyMonitor::compare(std::vector<Real>& remembered) const {
  const Mesh& mesh = solver_.mesh();
  const int dimension = mesh.dimension();
  remembered.resize(mesh.cells() * dimension);
  std::vector<double> norms(mesh.cells() / kChunk + 1);
  const double change = parallel_sum(mesh.cells(), [&](Index begin, Index end) {
    FlowBatch batch;
    solver_.read(begin, end, batch);
    double sum = 0;
    double norm = 0;
    mesh.for_each_level(begin, end, [&](int level, Index low, Index high) {
      const double volume = mesh.relative_volume(level);
      for (Index i = low; i < high; ++i) {
        for (int a = 0; a < dimension; ++a) {
          const auto velocity = static_cast<Real>(batch.velocity[a][i - begin]);
          sum += volume * square(velocity - remembered[i * dimension + a]);
          norm += volume * square(velocity);
          remembered[i * dimension + a] = velocity;
        }
      }
    });
    norms[begin / kChunk] = norm;
    return sum;
  });
  return {change, std::accumulate(norms.begin(), norms.end(), 0.0)};
}

std::array<double, 2> SteadyMonitor::compare() {
  return solver_.flow().model.precision == Precision::kFloat ? compare(floats_) : compare(doubles_);
}

void SteadyMonitor::carry(const Remap& remap) {
  remap.carry(floats_, solver_.mesh().dimension());
  remap.carry(doubles_, solver_.mesh().dimension());
}

bool SteadyMonitor::is_steady() {
  if (solver_.steps() < next_look_) return false;
  const double interval = static_cast<double>(solver_.steps() - last_look_) * solver_.time_step();
  const auto [change, norm] = compare();
  plan_next_look();
  change_ = change == 0 ? 0 : std::sqrt(change / std::max(norm, change)) / interval;
  passes_ = *change_ < tolerance_ ? passes_ + 1 : 0;
  const Case& flow = solver_.flow();
  return passes_ >= 2 && drive_change_after(flow, solver_.time() * flow.time_unit()) < tolerance_;
}

}  // namespace knmesh
