#pragma once

#include "case/case.h"
#include "mesh/mesh.h"
#include "timeseries/stopping_rule.h"

// The choice of how long to run. Times are in units of length / velocity.

namespace knmesh {

/// The time in which sound crosses the domain, in units of length / velocity.
double acoustic_time(const Case& setup, double lattice_velocity);

/// The same on a mesh, in the solver's time. Sound crosses on the coarsest level, at its pace.
double crossing_time(const Case& setup, const Mesh& mesh);

/// A periodic drive runs for at most so many cycles, unless the case gives its end.
inline constexpr int kMostCycles = 100;

/// Whether the drive is periodic, and the case sets no times. A run then lasts until its cycles
/// repeat, and averages over whole cycles.
bool is_cyclic(const Case& setup);

/// Whether the flow has no final state to wait for, because it is driven unsteadily or not at all.
/// Unless it `is_cyclic`, the goal is then evaluated at `time.end`, or averaged from
/// `time.average_from`.
bool is_transient(const Case& setup);

/// The time in which the flow changes markedly: 1, or less if viscous diffusion is faster.
double time_scale(const FlowParameters& flow);

/// Bounds on the rates at which the slowest mode of a laminar flow decays, in the solver's time.
struct SlowestMode {
  SlowestMode(const Case& setup, const Mesh& mesh);

  [[nodiscard]] double time() const { return 1 / (by_viscosity + by_inflow); }

  double by_viscosity;
  double by_inflow;
};

/// The duration of the start-up ramp: the case's own, or longer if an inlet starts a fluid at rest.
double start_up_ramp(const Case& setup, double lattice_velocity);

/// The duration over which to average the sensors, given the regime that an earlier run found.
double sensing_window(const Case& setup, const Stationarity& flow);

/// The criteria for stopping a run whose result is wanted to a relative `tolerance`. `is_warm` says
/// that the run starts from the same flow on another mesh.
StoppingCriteria stopping_criteria(const Case& setup, double tolerance, bool is_turbulent,
                                   bool is_warm);

/// The criteria for a run that is extrapolated to its steady state at the end of every `window`.
StoppingCriteria for_acceleration(StoppingCriteria criteria, const Case& setup, double window);

}  // namespace knmesh
