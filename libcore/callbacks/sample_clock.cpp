#include "callbacks/sample_clock.h"

#include <algorithm>
#include <limits>

namespace knmesh {
namespace {

/// The default sampling interval, in units of length / velocity.
constexpr double kUsualInterval = 0.01;

// Limits on sampling less often than the default. In 11 steps a flow moves about one cell at a
// lattice velocity of 0.1, and no resolved forcing completes half a period.
constexpr Index kLongestStride = 11;
constexpr double kLongestInterval = 0.1;
constexpr Index kFewestSamples = 100;

Index odd_stride(Index steps) { return std::max<Index>(steps % 2 == 0 ? steps - 1 : steps, 1); }

}  // namespace

Index cycle_stride(const Solver& solver) {
  const Case& setup = solver.setup();
  if (setup.period == 0) return std::numeric_limits<int>::max();
  return std::max<Index>(steps_in(solver, setup.period / setup.time_unit() / kSamplesInCycle), 1);
}

Index record_stride(const Solver& solver) {
  return odd_stride(steps_in(solver, solver.setup().time.sample_interval.value_or(kUsualInterval)));
}

SampleClock::SampleClock(const Solver& solver, Index first, Index steps, Index last)
    : solver_(&solver), first_(first), last_(last), stride_(record_stride(solver)) {
  const Case& setup = solver.setup();
  if (setup.time.sample_interval || setup.model.fluid() != Fluid::kIncompressible) return;
  const Index longest = std::min({kLongestStride, steps_in(solver, kLongestInterval),
                                  steps / kFewestSamples, cycle_stride(solver)});
  stride_ = std::max(stride_, odd_stride(longest));
}

void SampleClock::serialise(Archive& archive) {
  const std::string name = "sample_stride";
  if (archive.restoring() && !archive.has(name)) {
    stride_ = record_stride(*solver_);  // A file without one was sampled with its records.
    return;
  }
  archive.numbers(name, stride_);
  if (stride_ == 0) archive.reject(name);
}

}  // namespace knmesh
