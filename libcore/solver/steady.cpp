#include "solver/steady.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>

#include "case/walls.h"
#include "mesh/integral.h"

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
  const OwnLeaves& own = solver_.own();
  const int dimension = own.dimension();
  remembered.resize(own.cells() * dimension);
  // The square of a change in the last digits of a double is near 1e-36.
  const double change = integrate<6>(own, [&](Index begin, Index end, double* squares) {
    FlowBatch batch;
    solver_.read(begin, end, batch);
    for (Index i = 0; i < end - begin; ++i) {
      squares[i] = 0;
      for (int a = 0; a < dimension; ++a) {
        const auto velocity = static_cast<Real>(batch.velocity[a][i]);
        squares[i] +=
            square(velocity - std::exchange(remembered[(begin + i) * dimension + a], velocity));
      }
    }
  });
  return {change, integrate<6>(own, [&](Index begin, Index end, double* squares) {
            for (Index i = begin; i < end; ++i) {
              double sum = 0;
              for (int a = 0; a < dimension; ++a) sum += square(remembered[i * dimension + a]);
              *squares++ = sum;
            }
          })};
}

std::array<double, 2> SteadyMonitor::compare() {
  return solver_.flow().model.precision == Precision::kFloat ? compare(floats_) : compare(doubles_);
}

void SteadyMonitor::carry(const Remap& remap) {
  if (solver_.flow().model.precision == Precision::kFloat) {
    remap.carry(floats_, solver_.mesh().dimension());
  } else {
    remap.carry(doubles_, solver_.mesh().dimension());
  }
}

bool SteadyMonitor::is_steady() {
  if (solver_.steps() < next_look_) return false;
  const double interval = static_cast<double>(solver_.steps() - last_look_) * solver_.time_step();
  const auto [change, norm] = compare();
  plan_next_look();
  change_ = change == 0 ? 0 : std::sqrt(change / std::max(norm, change)) / interval;
  passes_ = *change_ < tolerance_ ? passes_ + 1 : 0;
  return has_settled();
}

bool SteadyMonitor::has_settled() const {
  const Case& flow = solver_.flow();
  return last_look_ == solver_.steps() && passes_ >= 2 && change_ < tolerance_ &&
         drive_change_after(flow, solver_.time() * flow.time_unit()) < tolerance_;
}

void SteadyMonitor::keep(Archive& archive) {
  // A run may be extended with a tolerance that it did not have.
  if (archive.restoring() && !archive.has("steady")) return;
  double change = change_.value_or(-1);
  archive.numbers("steady", last_look_, next_look_, looks_, passes_, change);
  if (change >= 0) change_ = change;
  if (solver_.flow().model.precision == Precision::kFloat) {
    archive.leaves("last_velocity", solver_.mesh().dimension(), floats_);
  } else {
    archive.leaves("last_velocity", solver_.mesh().dimension(), doubles_);
  }
}

}  // namespace knmesh
