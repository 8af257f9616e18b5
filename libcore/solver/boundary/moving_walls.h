#pragma once

#include <cstdint>
#include <utility>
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
double wall_push(const Case& setup, const Grid& grid, const Cell& cell, int direction, double time,
                 bool of_leaf);

/// Edits the populations that bounce off sliding walls and inlets on one level. A bounced
/// population lies in its own cell after either parity of step, so one list serves both.
template <typename Real>
class MovingWalls {
 public:
  /// Other rules read or edit the links of the `held` cells.
  MovingWalls(const Site& site, const CutLinks& cut, const CellSet& held);

  /// The cells that it edits only once all have stepped: held ones, ghosts, and all if a wall's
  /// velocity changes with time.
  [[nodiscard]] CellSet take_late() { return std::exchange(late_, {}); }

  /// Call before a sweep if anything but `apply` has changed the bounced populations.
  void remember(const Real* populations, Index stride);

  /// Edits the others in a block that has just been swept, while they are in cache.
  void apply(int block, const Stepped<Real>& step);
  /// Call once all cells have stepped.
  void apply(const Stepped<Real>& step, Tally& tally);

 private:
  /// Cells in a row and in a block with the same links into walls.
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

  void apply(const Run& run, const Stepped<Real>& step, Real ramp);

  /// Calls `visit(bounced, value)` for each link of a run, with the places of the first bounced
  /// population and of the first value.
  template <typename Visit>
  void for_each_row(const Run& run, Index stride, Visit&& visit) const;

  const Case& setup_;
  Grid grid_;
  std::span<const Cell> velocities_;

  bool timed_;
  /// The early ones by block, and then the late ones.
  std::vector<Run> runs_;
  std::vector<Index> first_run_;
  CellSet late_;
  /// What the wall adds to each link before the ramp, and its sum over the leaves.
  std::vector<Real> pushes_;
  ExactSum<> gain_;
  std::vector<Real> remembered_;
};

}  // namespace knmesh
