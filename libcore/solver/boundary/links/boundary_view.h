#pragma once

#include <array>
#include <span>

#include "case/case.h"
#include "lattice/velocity_set.h"
#include "solver/storage/level_part.h"

namespace knmesh {

/// One rank's part of a level, as its boundary conditions see it while they are set up.
///
/// The kernels bounce back every link that does not end in a stored cell. Each condition then
/// rewrites the incoming populations of its links from the outgoing ones of the same step. A rank
/// edits only its own cells, after it has received the outgoing populations of its halo.
struct BoundaryView {
  const Case& setup;
  const Grid& grid;
  /// `all_leaves` and `cells` cover the whole level; `part` and `leaves` only this rank's part.
  const CellSet& all_leaves;
  const LevelCells& cells;
  const LevelPart& part;
  const CellIndex& leaves;
  /// The distance in memory between the arrays of two directions.
  Index stride;

  /// Level 0 is the coarsest.
  int level = 0;
  /// See `LevelSteps::count`.
  int steps_per_cycle = 1;

  /// The position of a population in the level's arrays, after an even and after an odd step.
  using Slot = std::array<Index, 2>;

  [[nodiscard]] std::span<const Cell> steps() const { return velocities(setup.model.lattice); }
  [[nodiscard]] int count() const { return population_count(setup.model.lattice); }
  [[nodiscard]] int opposite(int q) const { return count() - 1 - q; }
  [[nodiscard]] int direction(const Cell& step) const {
    return static_cast<int>(std::ranges::find(steps(), step) - steps().begin());
  }

  /// A stored cell's number, or kAbsent.
  [[nodiscard]] Index number(const Cell& cell) const { return part.stored.find(cell); }
  /// This rank's cells whose incoming populations are used: the leaves and the inner ghosts.
  [[nodiscard]] const CellSet& receivers() const { return part.odd_cells; }

  [[nodiscard]] Cell neighbour(const Cell& cell, int q) const {
    return grid.wrapped(shifted(cell, steps()[q]));
  }
  [[nodiscard]] FaceSet crossed(const Cell& cell, int q) const {
    return grid.faces_beyond(neighbour(cell, q));
  }

  /// The neighbour along q or, beyond a slip wall or an outlet, the nearest cell in the domain.
  [[nodiscard]] Cell image(const Cell& cell, int q) const {
    Cell found = neighbour(cell, q);
    for (int axis = 0; axis < 3; ++axis)
      found[axis] = std::clamp(found[axis], 0, grid.cells[axis] - 1);
    return found;
  }

  /// The slot of the population that has left a cell along q.
  [[nodiscard]] Slot leaving(const Cell& cell, int q) const {
    const Index own = opposite(q) * stride + number(cell);
    const Index ahead = number(neighbour(cell, q));
    return {own, ahead == kAbsent ? own : q * stride + ahead};
  }

  /// The slot of the population that has reached a cell along q.
  [[nodiscard]] Slot arriving(const Cell& cell, int q) const {
    const Slot back = leaving(cell, opposite(q));
    return {back[1], back[0]};
  }
};

/// What boundary conditions and the coupling see of a level after one of its steps.
template <typename Real>
struct Stepped {
  Real* populations;
  Index stride;
  /// 0 after an even step, and 1 after an odd one.
  int parity;
  /// The middle of the step, in the case's units.
  double time;
};

}  // namespace knmesh
