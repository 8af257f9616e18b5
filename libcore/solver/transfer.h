#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "solver/level_cells.h"

namespace knmesh {

/// For each covered cell of a level, the states of its children on the finer level.
std::vector<std::uint32_t> make_restriction(const LevelCells& coarse, const LevelCells& fine,
                                            const Grid& coarse_grid);

/// Gives each child of a border cell its parent's state +- slope / 4 +- cross derivative / 16.
/// Differences are central, and one-sided next to a wall.
struct Prolongation {
  /// States per border cell: its own; two for the slope along each axis; and the four corners of a
  /// rectangle for each pair of axes (xy, xz, yz), the first axis fastest.
  static constexpr int width(int dimension) { return dimension == 2 ? 9 : 19; }

  struct Weights {
    /// Of the differences from the parent, with the factor 1/4.
    std::array<std::array<float, 2>, 3> slope;
    /// Of each rectangle's double difference, with the factor 1/16.
    std::array<float, 3> cross;

    bool operator==(const Weights&) const = default;
  };

  std::vector<std::uint32_t> sources;
  /// For each row of two children, the first one's number among the ghosts.
  std::vector<std::uint32_t> targets;
  /// The distinct weights, all exact in binary, and which each border cell has.
  std::vector<Weights> weights;
  std::vector<std::uint16_t> kinds;
};

Prolongation make_prolongation(const LevelCells& coarse, const LevelCells& fine,
                               const Grid& coarse_grid);

}  // namespace knmesh
