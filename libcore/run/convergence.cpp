#include "run/convergence.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>

#include "base/timings.h"
#include "case/drive.h"
#include "mesh/integral.h"

namespace knmesh {

ConvergenceMonitor::ConvergenceMonitor(const Solver& solver, double tolerance)
    : solver_(solver), tolerance_(tolerance) {
  compare();
  plan_next_check();
}

void ConvergenceMonitor::plan_next_check() {
  const double interval = checks_++ % 2 == 0 ? 1 : 1 / std::numbers::phi;
  last_check_ = solver_.steps();
  // An even count, since the lattice has harmless modes that change sign at every step.
  next_check_ = last_check_ + 2 * std::max(std::lround(interval / solver_.time_step() / 2), 1L);
}

template <typename Real>
std::array<double, 2> ConvergenceMonitor::compare(std::vector<Real>& remembered) const {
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

std::array<double, 2> ConvergenceMonitor::compare() {
  return solver_.setup().model.precision == Precision::kFloat ? compare(floats_)
                                                              : compare(doubles_);
}

void ConvergenceMonitor::carry(const Remap& remap) {
  if (solver_.setup().model.precision == Precision::kFloat) {
    remap.carry(floats_, solver_.mesh().dimension());
  } else {
    remap.carry(doubles_, solver_.mesh().dimension());
  }
}

void ConvergenceMonitor::after_step() {
  if (!watches(solver_.steps())) return;
  const timings::Scope scope(Phase::kConvergence);
  const double interval = static_cast<double>(solver_.steps() - last_check_) * solver_.time_step();
  const auto [change, norm] = compare();
  plan_next_check();
  change_ = change == 0 ? 0 : std::sqrt(change / std::max(norm, change)) / interval;
  // Far below the tolerance, a rise is round-off.
  rising_ =
      *change_ > std::max(1.01 * std::exchange(earlier_[checks_ % 2], *change_), 0.01 * tolerance_);
  passes_ = *change_ < tolerance_ && !rising_ ? passes_ + 1 : 0;
}

void ConvergenceMonitor::sum_up(RunSummary& summary, bool /*finished*/) {
  summary.converged = is_done();
  summary.change = change_;
  summary.change_is_rising = rising_;
}

bool ConvergenceMonitor::is_done() const {
  const Case& setup = solver_.setup();
  return last_check_ == solver_.steps() && passes_ >= 2 && change_ < tolerance_ &&
         drive_change_after(setup, solver_.time() * setup.time_unit()) < tolerance_;
}

void ConvergenceMonitor::keep(Archive& archive) {
  // A run may be extended with a tolerance that it did not have.
  if (archive.restoring() && !archive.has("steady")) return;
  double change = change_.value_or(-1);
  archive.numbers("steady", last_check_, next_check_, checks_, passes_, change);
  if (change >= 0) change_ = change;
  if (!archive.restoring() || archive.has("earlier_changes"))
    archive.numbers("earlier_changes", earlier_[0], earlier_[1]);
  if (solver_.setup().model.precision == Precision::kFloat) {
    archive.leaves("last_velocity", solver_.mesh().dimension(), floats_);
  } else {
    archive.leaves("last_velocity", solver_.mesh().dimension(), doubles_);
  }
}

}  // namespace knmesh
