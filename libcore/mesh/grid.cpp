#include "mesh/grid.h"

#include <cmath>

#include "base/error.h"
#include "case/units.h"
#include "case/walls.h"

namespace knmesh {

Grid Grid::refined(int levels) const {
  constexpr Index kMostCells = Index{1} << 29;
  Grid result = *this;
  for (int axis = 0; axis < dimension; ++axis) {
    const Index count = Index{cells[axis]} << levels;
    if (count > kMostCells) {
      throw InputError("{} levels give {} cells along {}; the limit is {}", levels + 1, count,
                       kAxisNames[axis], kMostCells);
    }
    result.cells[axis] = static_cast<int>(count);
  }
  result.spacing = std::ldexp(spacing, -levels);
  return result;
}

Grid Grid::coarsened() const {
  Grid result = *this;
  for (int axis = 0; axis < dimension; ++axis) result.cells[axis] /= 2;
  result.spacing *= 2;
  return result;
}

Grid make_grid(const Case& setup, double resolution, std::string_view key) {
  Grid grid;
  grid.dimension = setup.dimension;
  grid.cells = cells_across(setup, resolution, key);
  grid.spacing = setup.length / resolution;
  grid.periodic = setup.domain().periodic;
  grid.origin = setup.origin;
  return grid;
}

bool covers(const Grid& grid, const Case& setup) {
  if (grid.dimension != setup.dimension || grid.periodic != setup.domain().periodic ||
      grid.origin != setup.origin)
    return false;
  return whole_cells(setup, setup.length / grid.spacing) == grid.cells;
}

}  // namespace knmesh
