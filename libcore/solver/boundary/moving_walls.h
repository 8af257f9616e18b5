#pragma once

#include <cstdint>
#include <vector>

#include "case/units.h"
#include "solver/boundary/cut_links.h"

namespace knmesh {

/// The share of a bounced population that is taken from the step before, on sliding walls, on
/// inlets and on other walls within `kWallMemoryReach` cells of one.
///
/// Half-way bounce-back does not damp momentum that changes sign at every step and every cell. At a
/// lid's upstream corner that mode grows once the cell Reynolds number nears 50. This memory damps
/// it and leaves a steady flow as it is. The mass that it holds back goes to the cell's resting
/// population.
inline constexpr double kWallMemory = 0.125;
inline constexpr int kWallMemoryReach = 3;

/// What a sliding wall or an inlet adds to the population that bounces on a cell's link at `time`,
/// before the ramp.
double wall_push(const Case& flow, const Grid& grid, const Cell& cell, int direction, double time,
                 bool of_leaf);

/// Edits the populations that bounce off sliding walls and inlets on one level. A bounced
/// population lies in its own cell after either parity of step, so one list serves both.
template <typename Real>
class MovingWalls {
 public:
  MovingWalls(const Site& site, const CutLinks& cut);

  /// Call before the level's sweep.
  void remember(const Real* populations, Index stride);

  /// Call once all cells have stepped. Returns the mass that the leaves have gained.
  double apply(const Stepped<Real>& step);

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
    bool of_leaves;
  };

  void add_runs(const Site& site, const CutLinks& cut, const CellSet& cells, bool of_leaves);
  void find_pushes(double time);

  /// Calls `visit(run, bounced, value)` for each link of each run, with the places of the first
  /// bounced population and of the first value.
  template <typename Visit>
  void for_each_row(Index stride, Visit&& visit) const;

  const Case& flow_;
  Grid grid_;
  std::span<const Cell> velocities_;

  bool timed_;
  std::vector<Run> runs_;
  /// What the wall adds to each link before the ramp, and its sum over the leaves.
  std::vector<Real> pushes_;
  double gain_ = 0;
  std::vector<Real> remembered_;
};

}  // namespace knmesh
