#pragma once

#include "base/warning.h"
#include "mesh/mesh.h"

namespace knmesh {

/// Checks that the fluid of a mesh joins the case's inlets to its outlets. It throws an InputError
/// if the flow cannot be right, and returns warnings where it may not be the one that was meant.
Warnings check_flow_paths(const Case& setup, const Mesh& mesh);

}  // namespace knmesh
