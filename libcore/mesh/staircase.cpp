#include "mesh/staircase.h"

#include <map>

#include "mesh/cell_index.h"

namespace knmesh {

Surface staircase(const CellSet& cells, const Grid& grid) {
  Surface surface;
  std::map<Cell, int> numbers;
  const auto vertex = [&](const Cell& corner) {
    const auto [entry, is_new] = numbers.try_emplace(corner, surface.vertices.size());
    if (!is_new) return entry->second;
    Vec& point = surface.vertices.emplace_back();
    for (int axis = 0; axis < 3; ++axis) {
      int place = corner[axis];
      if (!grid.periodic[axis] && place == 0) place = -1;
      if (!grid.periodic[axis] && axis < grid.dimension && place == grid.cells[axis]) ++place;
      point[axis] = grid.origin[axis] + place * grid.spacing;
    }
    return entry->second;
  };
  const CellIndex inside(cells);
  cells.for_each([&](const Cell& cell) {
    for (int face = 0; face < 6; ++face) {
      if (inside.find(shifted(cell, inward(face ^ 1))) != kAbsent) continue;
      const int axis = face / 2;
      const Cell first = shifted(cell, along(axis, face % 2));
      const Cell second = shifted(first, along((axis + 1) % 3, 1));
      const Cell up = along((axis + 2) % 3, 1);
      surface.facets.push_back({{vertex(first), vertex(second), vertex(shifted(second, up))}, 1});
      surface.facets.push_back(
          {{vertex(first), vertex(shifted(second, up)), vertex(shifted(first, up))}, 1});
    }
  });
  return surface;
}

}  // namespace knmesh
