#include "solver/level_cells.h"

#include "mesh/balance.h"

namespace knmesh {
namespace {

/// The cells that interpolation around `border` may read: one-sided stencils at walls reach
/// further.
CellSet stencil_cells(const CellSet& border, const Grid& grid) {
  FaceSet closed;
  for (int face = 0; face < 6; ++face) closed[face] = !grid.periodic[face / 2];
  return dilated(border, grid, 1) | dilated(border & face_layer(grid, closed, 1), grid, 2);
}

}  // namespace

std::vector<LevelCells> classify_cells(const Mesh& mesh) {
  std::vector<LevelCells> levels(mesh.levels());
  for (int level = 0; level < mesh.levels(); ++level) {
    const Grid& grid = mesh.grid(level);
    const CellSet& leaves = mesh.leaves(level).cells();
    const CellSet near_leaves = mesh.levels() > 1 ? dilated(leaves, grid, 1) : CellSet();
    LevelCells& cells = levels[level];
    CellSet tapped;
    if (level > 0) {
      const LevelCells& coarser = levels[level - 1];
      cells.ghosts = children(coarser.border.cells(), grid.dimension);
      tapped = children(coarser.covered.cells(), grid.dimension);
    }
    if (level + 1 < mesh.levels()) {
      const CellSet& split = mesh.splits()[level];
      cells.covered = CellIndex(split & near_leaves);
      cells.border = CellIndex(leaves & dilated(split, grid, 1));
      tapped = tapped | (leaves & stencil_cells(cells.border.cells(), grid));
    }
    cells.odd_cells = leaves | (cells.ghosts & near_leaves);
    cells.tapped = CellIndex(std::move(tapped));
    cells.stored = CellIndex(leaves | cells.covered.cells() | cells.ghosts);
  }
  return levels;
}

}  // namespace knmesh
