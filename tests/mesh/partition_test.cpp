#include "mesh/partition.h"

#include <gtest/gtest.h>

#include "mesh/balance.h"
#include "solver/storage/level_part.h"
#include "support/flows.h"

namespace knmesh::test {
namespace {

TEST(Partition, SharesTheLevelsEvenlyButForItsSlackAndKeepsFamiliesWhole) {
  for (const std::string lattice : {"D2Q9", "D3Q19"}) {
    const Mesh mesh = ragged_mesh(box_case(lattice, "x"), 3, 4);
    const std::vector<LevelCells> cells = classify_cells({}, mesh);
    double work = 0;
    for (int level = 0; level < mesh.levels(); ++level)
      work += std::ldexp(static_cast<double>(cells[level].stored.size()), level);
    for (const int ranks : {2, 3, 7, 64}) {
      const Partition partition = partition_cells(cells, ranks);
      for (int level = 0; level < mesh.levels(); ++level) {
        const CellSet& stored = cells[level].stored;
        CellSet all;
        for (int rank = 0; rank < ranks; ++rank) {
          const CellSet own = partition.owned(rank, level, stored);
          const double excess =
              static_cast<double>(own.size()) - static_cast<double>(stored.size()) / ranks;
          const bool finest = level + 1 == mesh.levels();
          EXPECT_LE(finest ? std::abs(excess) : excess - std::ldexp(0.1 * work / ranks, -level),
                    2 * mesh.grid(0).children());
          EXPECT_EQ(children(parents(own), mesh.dimension()) & stored, own);
          own.for_each([&](const Cell& cell) { ASSERT_EQ(partition.owner(level, cell), rank); });
          all = all | own;
        }
        EXPECT_EQ(all, stored);
      }
    }
  }
}

TEST(Partition, CutsAShellAcrossAndNotAlongItsSheets) {
  const Grid grid{3, {128, 128, 128}, {}, 1};
  const CellSet shell = face_layer(grid, FaceSet().set(), 4);
  const Partition partition(48, {shell});
  Index halo = 0;
  for (int rank = 0; rank < 48; ++rank) {
    const CellSet own = partition.owned(rank, 0, shell);
    halo += ((dilated(own, grid, 1) & shell) - own).size();
  }
  // Square patches of 44 x 44 x 4 cells would have 9%, and slabs along z over 70%.
  EXPECT_LT(halo, 0.14 * static_cast<double>(shell.size()));
}

TEST(Partition, KeepsCoarseCellsWithTheirChildrenWhereThatCostsLittle) {
  // A thin coarse sheet under a fine one, and a little more of the coarse level at one end.
  const CellSet fine = CellSet::box({0, 0, 0}, {32, 8, 512});
  const CellSet coarse =
      CellSet::box({0, 2, 0}, {16, 6, 256}) | CellSet::box({0, 6, 0}, {16, 14, 24});
  const Partition partition(4, {coarse, fine});
  (parents(fine) & coarse).for_each([&](const Cell& cell) {
    ASSERT_EQ(partition.owner(0, cell), partition.owner(1, child_of(cell, 0)));
  });
}

TEST(Partition, CountsBeyond32Bits) {
  const Grid grid{3, {1 << 24, 32, 32}, {}, 1};
  const Mesh mesh(grid);
  const Partition partition(3, {mesh.leaves(0).cells()});
  EXPECT_EQ(mesh.find(0, {5, 31, 31}), (Index{1023} << 24) + 5);
  for (int rank = 0; rank < 3; ++rank)
    EXPECT_NEAR(static_cast<double>(partition.owned(rank, 0, mesh.leaves(0).cells()).size()),
                grid.cell_count() / 3, 16);
}

}  // namespace
}  // namespace knmesh::test
