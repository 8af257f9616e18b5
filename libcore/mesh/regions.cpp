#include "mesh/regions.h"

#include <numeric>
#include <utility>

namespace knmesh {

Regions::Regions(CellSet cells, const Grid& grid)
    : index_(std::move(cells)), regions_(index_.size()) {
  // One of each pair of opposite steps.
  std::vector<Cell> steps(grid.dimension == 2 ? 4 : 13);
  for (int k = 0; k < std::ssize(steps); ++k)
    steps[k] = {k % 3 - 1, k / 3 % 3 - 1, grid.dimension == 2 ? 0 : k / 9 - 1};

  // Each cell points to an earlier one of its region, and the first to itself.
  std::vector<Index> earlier(index_.size());
  std::iota(earlier.begin(), earlier.end(), 0);
  const auto first_of = [&](Index cell) {
    while (earlier[cell] != cell) cell = earlier[cell] = earlier[earlier[cell]];
    return cell;
  };
  for_each_run(index_.cells(), index_, grid, steps, [&](const NeighbourRun& run) {
    for (const Index neighbour : run.neighbours) {
      for (int k = 0; neighbour != kAbsent && k < run.count; ++k) {
        const Index a = first_of(run.first + k);
        const Index b = first_of(neighbour + k);
        earlier[std::max(a, b)] = std::min(a, b);
      }
    }
  });
  for (Index cell = 0; cell < index_.size(); ++cell)
    regions_[cell] = earlier[cell] == cell ? count_++ : regions_[earlier[cell]];
}

}  // namespace knmesh
