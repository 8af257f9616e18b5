#pragma once

#include "case/case.h"
#include "mesh/mesh.h"

namespace knmesh {

/// Estimates the memory of a solver on this mesh, when a single rank holds all of it.
double solver_bytes(const Case& setup, const Mesh& mesh);

/// Estimates the number of points at which a run follows the wall shear stress.
double wall_points(const Case& setup, const Mesh& mesh);

}  // namespace knmesh
