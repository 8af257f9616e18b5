#include "case/wires.h"

#include <map>

#include "mesh/cell_set.h"

namespace knmesh {
namespace {

/// The surface area in each cell, in cell faces. In 2D an area is a length.
class CellAreas {
 public:
  CellAreas(const Grid& grid, const Bounds& domain) : grid_(grid), domain_(domain) {}

  /// Halves the longest edge until the pieces are smaller than a cell.
  void add(const Triangle& whole) {
    if (!bounds_of(whole).meets(domain_)) return;
    std::vector<Triangle> pieces{whole};
    if (grid_.dimension == 2) {
      const std::optional<std::array<Vec, 2>> cut = planar_cut(whole);
      if (!cut) return;
      pieces = {{(*cut)[0], (*cut)[1], (*cut)[1]}};
    }
    while (!pieces.empty()) {
      Triangle piece = pieces.back();
      pieces.pop_back();
      if (!bounds_of(piece).meets(domain_)) continue;
      for (int turn = 0; turn < 2; ++turn) {
        if (norm(piece[1] - piece[0]) <
            std::max(norm(piece[2] - piece[1]), norm(piece[0] - piece[2])))
          piece = {piece[1], piece[2], piece[0]};
      }
      const double longest = norm(piece[1] - piece[0]) / grid_.spacing;
      const Vec middle = 0.5 * (piece[0] + piece[1]);
      const bool is_flat = grid_.dimension == 2;
      if (longest <= 1) {
        areas_[cell_at(is_flat ? middle : centroid(piece))] +=
            is_flat ? longest : norm(vector_area(piece)) / square(grid_.spacing);
        continue;
      }
      for (const Vec& end : {piece[0], piece[1]})
        pieces.push_back({end, middle, is_flat ? middle : piece[2]});
    }
  }

  [[nodiscard]] const std::map<Cell, double>& all() const { return areas_; }

  /// The area in a cell and its neighbours.
  [[nodiscard]] double around(const Cell& cell) const {
    double sum = 0;
    for (int k = 0; k < (grid_.dimension == 2 ? 9 : 27); ++k) {
      const Cell step{k % 3 - 1, k / 3 % 3 - 1, grid_.dimension == 2 ? 0 : k / 9 - 1};
      if (const auto found = areas_.find(grid_.wrapped(shifted(cell, step))); found != areas_.end())
        sum += found->second;
    }
    return sum;
  }

 private:
  [[nodiscard]] Cell cell_at(const Vec& point) const {
    Cell cell{};
    for (int axis = 0; axis < grid_.dimension; ++axis)
      cell[axis] =
          std::clamp(static_cast<int>(point[axis] / grid_.spacing), 0, grid_.cells[axis] - 1);
    return cell;
  }

  Grid grid_;
  Bounds domain_;
  std::map<Cell, double> areas_;
};

}  // namespace

double wire_fraction(const Case& setup, const Grid& grid) {
  CellAreas areas(grid, setup.domain().box);
  for (const Body& body : setup.bodies) {
    for_each_wall_triangle(body, Parts::kNoCaps, grid.spacing, [&](const Triangle& one) {
      for (const Vec& copy : body.solid.copies())
        areas.add({one[0] + copy, one[1] + copy, one[2] + copy});
    });
  }
  // A sheet has 3 or 9 cell faces of area around a cell, and so has a round wire one cell thick. A
  // fifth is allowed for the pieces that are counted in the next cell.
  const double of_sheet = 0.8 * std::pow(3, grid.dimension - 1);
  std::vector<Span> surface;
  std::vector<Span> seen;
  for (const auto& [cell, area] : areas.all()) {
    surface.push_back({cell[2], cell[1], cell[0], cell[0] + 1});
    if (areas.around(cell) >= of_sheet) seen.push_back(surface.back());
  }
  if (surface.empty()) return 0;
  // The edge of a sheet has less area around it, but is no wire.
  const CellSet wires = CellSet(surface) - dilated(CellSet(seen), grid, 2);
  return static_cast<double>(wires.size()) / static_cast<double>(surface.size());
}

}  // namespace knmesh
