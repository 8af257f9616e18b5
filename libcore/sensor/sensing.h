#pragma once

#include "run/time_loop.h"
#include "sensor/sensors.h"

namespace knmesh {

/// Runs on for `time.average`. It samples the Knudsen sensor at every step of the coarsest level,
/// and the others by a `SampleClock`. A window of 0 gives one instant.
RunSummary run_sensing(Solver& solver, SensorAverage& sensors, RunOptions options = {});

}  // namespace knmesh
