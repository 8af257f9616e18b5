#pragma once

#include "case/case.h"
#include "mesh/mesh.h"

namespace knmesh {

/// About how many bytes a solver on this mesh takes, on one rank that holds all of it.
double solver_bytes(const Case& setup, const Mesh& mesh);

}  // namespace knmesh
