#pragma once

#include <vector>

#include "case/case.h"
#include "mesh/cell_set.h"

namespace knmesh {

bool has_sponge(const Case& flow);

/// What the faces' sponges add to the relaxation time of each of a level's cells, with room for a
/// vector beyond the last. It is empty for a case without one.
template <typename Real>
std::vector<Real> sponge_times(const Case& flow, const Grid& grid, const CellSet& cells);

}  // namespace knmesh
