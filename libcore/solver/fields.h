#pragma once

#include "mesh/field.h"
#include "solver/solver.h"

namespace knmesh {

// Views of the present flow on a solver's own leaves. It must outlive them.

LazyField velocity_field(const Solver& solver);

/// With `Case::pressure_datum` added.
LazyField pressure_field(const Solver& solver);

LazyField density_field(const Solver& solver);

/// Before the collision, less their weights, in lattice units.
LazyField population_field(const Solver& solver);

}  // namespace knmesh
