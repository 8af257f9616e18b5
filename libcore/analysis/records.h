#pragma once

#include <vector>

#include "solver/solver.h"

namespace knmesh {

/// What a run has recorded over time, in the case's units. Each table has a row for each time, or
/// for the last times if the run was begun by a release that did not record it.
struct Records {
  using Table = std::vector<double>;

  /// In units of length / velocity.
  std::vector<double> times;
  /// For each body: the mean force since the time before, with a component for each axis, and the
  /// torque with three.
  std::vector<Table> forces;
  std::vector<Table> torques;
  /// For each body, the area of its force coefficients.
  std::vector<double> areas;
  /// For each body and each of its patches, the mean load from `time.average_from`, or else the
  /// last.
  std::vector<std::vector<Load>> patch_loads;
  /// The same from half of `time.end`, for a run without `time.average_from`. It may be empty.
  std::vector<std::vector<Load>> late_patch_loads;
  /// For each of `open_patches`: the mean flow rate and pressure since the time before; and its
  /// area.
  std::vector<Table> ports;
  std::vector<double> port_areas;
  /// For each point probe, the velocity's components and the pressure.
  std::vector<Table> probes;
};

}  // namespace knmesh
