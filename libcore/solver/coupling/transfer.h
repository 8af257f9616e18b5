#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "solver/storage/level_part.h"
#include "solver/storage/packs.h"

namespace knmesh {

/// The coarse cells in one task of a transfer. Their children fill a block.
inline Index families_per_task(int dimension) { return kBlock >> dimension; }

/// For each cell of `LevelPart::averaged`, its children's states on the finer level and its own.
struct Restriction {
  std::vector<std::uint32_t> sources;
  std::vector<std::uint32_t> targets;
};

Restriction make_restriction(const LevelPart& coarse, const LevelPart& fine,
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
  /// For each row of two children, the first one's number among the ghosts of its task.
  std::vector<std::uint32_t> targets;
  /// The distinct weights, all exact in binary, and which each border cell has.
  std::vector<Weights> weights;
  std::vector<std::uint16_t> kinds;
};

/// The children of `fine.border`, for each task.
std::vector<CellSet> ghosts_by_task(const LevelPart& fine, int dimension);

Prolongation make_prolongation(const LevelPart& coarse, const LevelPart& fine,
                               const std::vector<CellSet>& ghosts, const Grid& coarse_grid);

}  // namespace knmesh
