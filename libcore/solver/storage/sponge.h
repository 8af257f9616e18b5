#pragma once

#include <vector>

#include "case/case.h"
#include "mesh/cell_set.h"

namespace knmesh {

bool has_sponge(const Case& setup);

/// What the sponges add to the viscosity at a point, in the case's units.
double sponge_viscosity(const Case& setup, const Vec& point);

/// What the faces' sponges add to the relaxation time of each of a level's cells, with room for a
/// vector beyond the last. It is empty if they add nothing.
template <typename Real>
std::vector<Real> sponge_times(const Case& setup, const Grid& grid, const CellSet& cells);

}  // namespace knmesh
