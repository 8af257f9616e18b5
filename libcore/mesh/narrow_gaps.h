#pragma once

#include "base/warning.h"
#include "case/case.h"
#include "mesh/grid.h"

namespace knmesh {

/// A warning for the first gap, between two bodies or a body and a wall, that the grid closes
/// although they do not touch. The pressure in such a gap is missing from the forces.
Warnings narrow_gaps(const Case& setup, const Grid& grid);

}  // namespace knmesh
