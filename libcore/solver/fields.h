#pragma once

#include "mesh/field.h"
#include "solver/solver.h"

namespace knmesh {

// These are views of the current flow on a solver's own leaves. The solver must outlive them.

LazyField velocity_field(const Solver& solver);

/// The pressure includes the reference pressure.
LazyField pressure_field(const Solver& solver);
/// Converts the pressures of a batch of leaves to the case's units, and adds the `reference`.
void to_total_pressure(const Solver& solver, const ReferencePressure& reference, Index begin,
                       Index end, Column& pressures);

LazyField density_field(const Solver& solver);

/// The pre-collision populations minus the lattice weights, in lattice units.
LazyField population_field(const Solver& solver);

/// The largest speed of any leaf over the lattice's speed of sound. All ranks must call this.
double peak_mach_number(const Solver& solver);

/// The mean velocity over the whole domain, with solids at rest. All ranks must call this.
Vec superficial_velocity(const Solver& solver, const LazyField& velocity);

}  // namespace knmesh
