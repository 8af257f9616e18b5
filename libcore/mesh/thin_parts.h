#pragma once

#include "base/warning.h"
#include "mesh/grid.h"

namespace knmesh {

/// A message for each body that is thinner, wholly or in part, than the grid's cells.
Warnings thin_parts(const Case& setup, const Grid& grid);

}  // namespace knmesh
