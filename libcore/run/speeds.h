#pragma once

#include "mesh/field.h"
#include "solver/solver.h"

namespace knmesh {

/// All ranks. The greatest speed of any leaf, over the lattice's speed of sound.
double peak_mach_number(const Solver& solver);

/// All ranks. The mean of a velocity over the whole domain, in which solids count as at rest.
Vec superficial_velocity(const Solver& solver, const LazyField& velocity);

}  // namespace knmesh
