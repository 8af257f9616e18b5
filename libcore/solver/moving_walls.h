#pragma once

#include <cstdint>
#include <vector>

#include "case/case.h"
#include "solver/kernels.h"

namespace knmesh {

/// The share of a bounced population that is taken from the step before, on sliding walls and on
/// other walls within `kWallMemoryReach` cells of one.
///
/// Half-way bounce-back does not damp momentum that changes sign at every step and every cell. At a
/// lid's upstream corner that mode grows once the cell Reynolds number nears 50. This memory damps
/// it and leaves a steady flow as it is. The mass that it holds back goes to the cell's resting
/// population.
inline constexpr double kWallMemory = 0.125;
inline constexpr int kWallMemoryReach = 3;

/// Edits the populations that bounce off sliding walls on one level. A bounced population lies in
/// its own cell after either parity of step, so one list serves both.
template <typename Real>
class MovingWalls {
 public:
  MovingWalls(const Case& flow, const Grid& grid, const CellIndex& stored, const CellSet& leaves);

  /// Call before the level's sweep.
  void remember(const LevelView<Real>& level);

  /// Call once all cells have stepped. `time` is the middle of the step, in the case's units.
  void apply(const LevelView<Real>& level, double time);

 private:
  /// Cells in a row with the same links into walls.
  struct Run {
    Cell start;
    int count;
    Index first_cell;
    /// Where its values begin. They go by link and then by cell.
    Index first_value;
    /// A bit for each direction.
    std::uint32_t links;
    /// Whether the links have the memory.
    bool damped;
  };

  void add_runs(const CellSet& cells, const CellIndex& stored, bool damped);
  void find_pushes(double time);
  [[nodiscard]] double push(const Cell& cell, int direction, double time) const;

  /// Calls `visit(run, bounced, value)` for each link of each run, with the run's bounced
  /// populations and the place of their first value.
  template <typename Visit>
  void for_each_row(const LevelView<Real>& level, Visit&& visit) const;

  Case flow_;
  Grid grid_;
  std::span<const Cell> velocities_;
  LatticeUnits units_;
  bool timed_;
  std::vector<Run> runs_;
  /// The momentum that the wall adds to each link.
  std::vector<Real> pushes_;
  std::vector<Real> remembered_;
};

}  // namespace knmesh
