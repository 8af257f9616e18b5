#include "callbacks/accelerator.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "base/timings.h"
#include "callbacks/symmetry_breaker.h"
#include "case/drive.h"
#include "case/level_steps.h"
#include "settings/run_length.h"

namespace knmesh {
namespace {

/// With this many intervals in the slowest time, a polynomial of degree 8 can reduce every
/// diffusive mode by a factor of three (Chebyshev's bound), and a few modes by far more.
constexpr double kIntervalsPerDecay = 80;
/// Taking a sample costs as much as several steps of the finest level.
constexpr double kFewestFineSteps = 32;
/// A jump is followed by a window of plain steps, so it must cut the change to this fraction.
constexpr double kLeastGain = 0.7;

Index multiple_above(double steps, Index unit) {
  return unit * std::lround(std::ceil(steps / static_cast<double>(unit)));
}

}  // namespace

double Accelerator::window(const Case& setup, const Mesh& mesh) {
  if (setup.model.fluid() != Fluid::kIncompressible || setup.model.has_subgrid_model() ||
      is_transient(setup))
    return 0;
  const double time =
      SlowestMode(setup, mesh).time() / kIntervalsPerDecay * Extrapolator::kIntervals;
  // A jump starts sound waves, which must cross the domain within the next window.
  return time < crossing_time(setup, mesh) ? 0 : time;
}

Accelerator::Accelerator(Solver& solver) : solver_(solver), extrapolator_(solver) {
  const Case& setup = solver.setup();
  const double steps =
      setup.time.accelerate ? window(setup, solver.mesh()) / solver.time_step() : 0;
  if (steps == 0) return;
  // Every interval must be the same map of the state, so it holds whole cycles of the lattice's
  // two kinds of step and of the bulk force's updates.
  const std::optional<BulkForce>& control = solver.bulk_force();
  interval_ = multiple_above(
      std::max(steps / Extrapolator::kIntervals,
               kFewestFineSteps /
                   LevelSteps(setup, solver.mesh().levels()).count(solver.mesh().levels() - 1)),
      std::lcm(2, control ? control->interval() : 1));
  // The ramp and the first sound waves pass first.
  next_sample_ = multiple_above(
      (setup.time.ramp + crossing_time(setup, solver.mesh())) / solver.time_step(), interval_);
}

void Accelerator::before_step() {
  if (!watches(solver_.steps())) return;
  const timings::Scope scope(Phase::kConvergence);
  if (extrapolator_.sample()) end_window();
  next_sample_ = solver_.steps() + interval_;
}

/// An unstable flow has a steady state too, which is not the answer. So a flow whose changes do not
/// decay is left to itself, and so is one whose wake could begin to shed.
void Accelerator::end_window() {
  const Case& setup = solver_.setup();
  if (has_stream(setup) && may_be_unstable(setup, find_reverse_flow(solver_))) {
    stop();
    return;
  }
  const Extrapolator::Jump best = extrapolator_.best_jump();
  const bool jumps =
      best.last_change < best.first_change && best.next_change < kLeastGain * best.last_change;
  if (jumps) {
    extrapolator_.take(best);
    plain_from_ = solver_.time();
  }
  extrapolator_.clear();
  // Longer intervals leave fewer modes to extrapolate, and in the end only plain steps.
  const bool has_gained = jumps && (last_change_ == 0 || best.last_change < last_change_);
  last_change_ = has_gained ? best.last_change : 0;
  if (!has_gained) interval_ *= 2;
}

void Accelerator::stop() {
  interval_ = 0;
  extrapolator_.clear();
}

void Accelerator::serialise(Archive& archive) {
  if (!solver_.setup().time.accelerate) return;
  archive.numbers("accelerator", interval_, next_sample_, last_change_, plain_from_);
  extrapolator_.serialise(archive);
}

}  // namespace knmesh
