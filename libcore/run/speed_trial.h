#pragma once

#include "mesh/mesh.h"

namespace knmesh {

/// All ranks. A rough guess at a run's leaf updates per microsecond here. It times the case's model
/// for a moment in a periodic box, which has as many cells as fit in a few hundred megabytes at
/// most.
double expected_mlups(const Case& setup, const Mesh& mesh);

}  // namespace knmesh
