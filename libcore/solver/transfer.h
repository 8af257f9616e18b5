#pragma once

#include <cstdint>
#include <vector>

#include "solver/level_cells.h"

namespace knmesh {

/// Gives each of a set of cells a state: a weighted sum of `width` states of a neighbouring level.
/// Siblings share their sources, and like stencils share their weights.
struct Transfer {
  struct Target {
    std::uint32_t first_source;
    std::uint32_t first_weight;
  };

  int width = 0;
  /// In the order of the cells.
  std::vector<Target> targets;
  std::vector<std::uint32_t> sources;
  std::vector<double> weights;
};

/// The most states that one ghost cell is interpolated from: its parent, and the parent's
/// neighbours across faces and edges.
constexpr int prolongation_width(int dimension) { return dimension == 2 ? 9 : 19; }

/// The mean of the children, for the covered cells of `coarse`.
Transfer make_restriction(const LevelCells& coarse, const LevelCells& fine,
                          const Grid& coarse_grid);

/// For the ghosts of `fine`: the mean over each of them of the quadratic that has the coarse
/// states as its cell means. A child is parent +- slope / 4 +- cross derivative / 16. Differences
/// are central, and one-sided next to a wall.
Transfer make_prolongation(const LevelCells& coarse, const LevelCells& fine,
                           const Grid& coarse_grid);

}  // namespace knmesh
