#pragma once

// knmesh's sensor and mapper, on the caller's own arrays. This is the library's whole public
// interface, and programs written against it keep working in later releases.
//
// An array has an entry or a row for each cell of a grid, with x fastest and z slowest. Bad
// arguments give a std::runtime_error that names the cause.

#include <array>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <vector>

namespace knmesh {

/// A uniform grid. It is 2D if it is one cell deep in z. Faces that are not periodic are walls.
struct ArrayGrid {
  std::array<int, 3> cells{1, 1, 1};
  std::array<bool, 3> periodic{};
};

/// The Knudsen sensor of D2Q9, D3Q19 or D3Q27 populations before the collision, against the usual
/// second-order equilibrium. A row has the whole population for each of `velocities`.
std::vector<double> knudsen_from_populations(const ArrayGrid& grid,
                                             std::span<const double> populations,
                                             std::span<const std::array<int, 3>> velocities);

/// The same from the strain rate of a velocity in lattice units, with two or three components in a
/// row. It is the sensor that D2Q9 or D3Q27 would have at this relaxation time.
std::vector<double> knudsen_from_velocity(const ArrayGrid& grid, std::span<const double> velocity,
                                          double relaxation_time);

/// As the [mesh] section of a case.
struct MapOptions {
  int levels = 3;
  /// The coarsest level's cells along x. By default they are half the grid's, if that fits.
  std::optional<int> base = {};
  /// The most effective cells. Without this or a threshold, the levels share the sensor's range.
  std::optional<double> budget = {};
  std::optional<double> threshold = {};
  std::optional<double> scale = {};
  std::optional<int> margin = {};
  int wall_buffer = 4;
};

/// A balanced mesh. Level 0 is the coarsest, and each level has twice the cells of the last along
/// an axis.
class LevelMap {
 public:
  /// The cells of a level from `low` up to, but without, `high`.
  struct Box {
    std::array<int, 3> low;
    std::array<int, 3> high;
  };

  /// The sensor may be any that is finite and not negative.
  LevelMap(const ArrayGrid& grid, std::span<const double> sensor, const MapOptions& options = {});

  [[nodiscard]] int levels() const;
  /// Of the whole domain on a level.
  [[nodiscard]] std::array<int, 3> grid_cells(int level) const;
  /// The cells that are not split, from level 0 on.
  [[nodiscard]] std::vector<std::int64_t> cells_per_level() const;
  /// Those cells, weighted by how often they step, with the finest level at 1.
  [[nodiscard]] double effective_cells() const;
  /// Boxes that tile those cells of a level.
  [[nodiscard]] std::vector<Box> boxes(int level) const;
  /// At a point, which is given in cells of the sensor's grid from its corner.
  [[nodiscard]] int level_at(const std::array<double, 3>& point) const;

 private:
  struct State;
  std::shared_ptr<const State> state_;
};

}  // namespace knmesh
