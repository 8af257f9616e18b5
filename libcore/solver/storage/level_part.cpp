#include "solver/storage/level_part.h"
#include "mesh/balance.h"

namespace knmesh {
namespace {

LevelPart whole_level(const Mesh& mesh, const std::vector<LevelCells>& all, int level) {
  const LevelCells& cells = all[level];
  LevelPart part;
  part.leaves = mesh.leaves(level).cells();
  part.odd_cells = cells.odd_cells;
  part.stored = CellIndex(cells.stored);
  if (level > 0) part.border = CellIndex(all[level - 1].border);
  part.fitted_ghosts = CellIndex(cells.fitted_ghosts);
  part.averaged = cells.covered - cells.fitted_covered;
  part.fitted = cells.fitted_covered;
  part.donors = CellIndex(cells.donors);
  part.covered = CellIndex(cells.covered);
  return part;
}

/// All but the states that other levels make it keep.
LevelPart share_of_level(const Mesh& mesh, const LevelCells& cells, const Partition& partition,
                         int rank, int level) {
  const int dimension = mesh.dimension();
  const CellSet own = partition.owned(rank, level, cells.stored);
  const CellSet reach = cells.stored & dilated(own, mesh.grid(level), 1);
  LevelPart part;
  part.leaves = own & mesh.leaves(level).cells();
  part.odd_cells = own & cells.odd_cells;
  part.border = CellIndex(parents((reach & cells.ghosts) - cells.fitted_ghosts));
  part.fitted_ghosts = CellIndex(reach & cells.fitted_ghosts);
  part.stored = CellIndex(reach | children(part.border.cells(), dimension));
  part.halo = part.stored.cells() - own;
  if (!cells.covered.empty()) {
    const CellSet made =
        parents(partition.owned(rank, level + 1, children(cells.covered, dimension)));
    part.averaged = made - cells.fitted_covered;
    part.fitted = made & cells.fitted_covered;
  }
  part.donors = CellIndex(own & cells.donors);
  part.covered = CellIndex(reach & cells.covered);
  return part;
}

}  // namespace

Partition partition_cells(const std::vector<LevelCells>& cells, int ranks) {
  if (ranks == 1) return Partition();
  std::vector<CellSet> stored;
  stored.reserve(cells.size());
  for (const LevelCells& level : cells) stored.push_back(level.stored);
  return Partition(ranks, std::move(stored));
}

std::vector<LevelPart> find_parts(const Mesh& mesh, const std::vector<LevelCells>& cells,
                                  const Partition& partition, int rank) {
  const bool alone = partition.ranks() == 1;
  std::vector<LevelPart> parts(mesh.levels());
  for (int level = 0; level < mesh.levels(); ++level) {
    parts[level] = alone ? whole_level(mesh, cells, level)
                         : share_of_level(mesh, cells[level], partition, rank, level);
  }
  for (int level = 0; level < mesh.levels() && !alone; ++level) {
    LevelPart& part = parts[level];
    const Grid& grid = mesh.grid(level);
    CellSet read = part.covered.cells();
    if (level + 1 < mesh.levels()) {
      const LevelPart& finer = parts[level + 1];
      // A difference is one-sided, and so reaches further, only where a neighbour has no state.
      const CellSet& border = finer.border.cells();
      const CellSet around = dilated(border, grid, 1);
      const CellSet gaps = (around - cells[level].donors - cells[level].covered) |
                           (border & face_layer(grid, FaceSet().set(), 1));
      read = read | around | dilated(border & dilated(gaps, grid, 1), grid, 2) |
             dilated(parents(finer.fitted_ghosts.cells()), grid, 1);
    }
    if (level > 0)
      read = read | dilated(children(parts[level - 1].fitted, grid.dimension), grid, 1);
    read = read & (cells[level].donors | cells[level].covered);
    const CellSet made = part.donors.cells() | part.averaged | part.fitted;
    part.wanted = read - made;
    part.others = CellIndex((read | made) - part.donors.cells() - part.covered.cells());
  }
  return parts;
}

}  // namespace knmesh
