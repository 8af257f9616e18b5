#pragma once

#include <functional>

#include "lattice/relaxation.h"
#include "mesh/cell_index.h"

namespace knmesh {

/// Two steps of D3Q27 BGK in float, in place, on a fluid at rest.
using StepPair = std::function<void()>;

/// A list of cells, each with the index of every neighbour: odd steps gather and scatter.
StepPair indexed_layout(const CellIndex& cells, const Grid& grid, const Relaxation& relaxation);

/// Dense blocks of 16 x 8 x 8 cells with halos, which are copied in before each odd step and out
/// after it. The blocks have no walls or masks, which is in their favour.
StepPair block_layout(const CellIndex& cells, const Relaxation& relaxation);

}  // namespace knmesh
