#pragma once

#include "geometry/surface.h"
#include "mesh/cell_set.h"

namespace knmesh {

/// The faces that close some cells in, in the user's coordinates. It reaches a cell beyond the
/// domain where the cells meet one of its faces that is not periodic, and in 2D a cell to both
/// sides of z = 0.
Surface staircase(const CellSet& cells, const Grid& grid);

}  // namespace knmesh
