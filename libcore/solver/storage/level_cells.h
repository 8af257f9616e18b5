#pragma once

#include <vector>

#include "mesh/mesh.h"

namespace knmesh {

/// The part that each cell of a level plays in the time step. Levels overlap at an interface:
///
///   coarse   |    leaf   |   border  |  covered  |
///   fine                 |ghost|ghost| leaf| leaf| leaf
struct LevelCells {
  /// Split cells next to a leaf. They take the mean of their children.
  CellSet covered;
  /// Leaves next to a split cell, and not next to a body.
  CellSet border;
  /// The children of the coarser level's border, and `fitted_ghosts`. They are interpolated before
  /// each pair of steps.
  CellSet ghosts;
  /// The covered cells and the ghosts next to a body. No solid cell is ever stored.
  CellSet fitted_covered;
  CellSet fitted_ghosts;
  /// The cells that are not split, next to a split one, where an interface meets a body; and the
  /// same of the coarser level.
  CellSet seam;
  CellSet coarser_seam;
  /// The leaves and the inner ghost layer, which is still valid in the second step of a pair.
  CellSet odd_cells;
  /// Leaves whose state a neighbouring level reads.
  CellSet donors;
  /// Leaves, covered cells and ghosts: the cells that have populations.
  CellSet stored;
};

/// For each level of a balanced mesh.
std::vector<LevelCells> classify_cells(const Bodies& bodies, const Mesh& mesh);

}  // namespace knmesh
