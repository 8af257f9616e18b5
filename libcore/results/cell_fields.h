#pragma once

#include "io/reader.h"
#include "sampling/homogeneous.h"

// Fields that are derived from those that a run has stored.

namespace knmesh {

/// The slightly varying density of an incompressible run, in the case's units.
Field lattice_density(const Reader& run);

/// Returns mean_velocity, rms_velocity, mean_pressure and any reynolds_stress, in this order,
/// averaged within the groups. A run without time averages uses its last time step.
std::vector<Field> averaged_statistics(const Reader& run, const HomogeneousGroups& groups);

/// What Windkessels add to the case's reference pressure, at the end of a run or in its time
/// averages. It is the pressure of the lowest outlet above that reference.
double windkessel_level(const Reader& run, bool is_mean);

}  // namespace knmesh
