#include "case/wires.h"

#include <unordered_map>

#include "geometry/polygon.h"
#include "geometry/slicer.h"
#include "mesh/cell_set.h"

namespace knmesh {
namespace {

/// The surface area in each cell, in cell faces. In 2D an area is a length.
class CellAreas {
 public:
  CellAreas(const Grid& grid, const Bounds& domain) : grid_(grid), domain_(domain) {}

  /// Spreads the triangle's area over points that are less than a cell apart.
  void add(const Triangle& whole) {
    const Bounds box = bounds_of(whole);
    if (!box.meets(domain_)) return;
    if (grid_.dimension == 3 && domain_.holds(box) && norm(box.extent()) < grid_.spacing) {
      area_at(1.0 / 3 * (whole[0] + whole[1] + whole[2])) +=
          norm(vector_area(whole)) / square(grid_.spacing);
    } else if (grid_.dimension == 3) {
      const std::vector<Vec> inside = clipped(whole, domain_);
      for (std::size_t k = 2; k < inside.size(); ++k) spread({inside[0], inside[k - 1], inside[k]});
    } else if (const std::optional<std::array<Vec, 2>> cut = planar_cut(whole)) {
      const Vec step = (*cut)[1] - (*cut)[0];
      const Interval part = domain_.chord((*cut)[0], step, {0, 1});
      const double length = part.empty() ? 0 : (part.high - part.low) * norm(step) / grid_.spacing;
      for (int k = 0, count = static_cast<int>(std::ceil(length)); k < count; ++k)
        area_at((*cut)[0] + std::lerp(part.low, part.high, (k + 0.5) / count) * step) +=
            length / count;
    }
  }

  [[nodiscard]] const auto& all() const { return areas_; }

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
  struct Hash {
    std::size_t operator()(const Cell& cell) const {
      return (static_cast<std::size_t>(cell[2]) * 40'009 + static_cast<std::size_t>(cell[1])) *
                 40'009 +
             static_cast<std::size_t>(cell[0]);
    }
  };

  void spread(const Triangle& triangle) {
    const Slicer slicer(triangle);
    const double length = slicer.length() / grid_.spacing;
    const double height = slicer.height() / grid_.spacing;
    const auto slices = static_cast<int>(std::ceil(length));
    double shares = 0;
    for (int k = 0; k < slices; ++k) shares += slicer.share((k + 0.5) / slices);
    for (int k = 0; k < slices; ++k) {
      const double place = (k + 0.5) / slices;
      const auto count = static_cast<int>(std::ceil(height * slicer.share(place)));
      for (int j = 0; j < count; ++j)
        area_at(slicer.point(place, (j + 0.5) / count)) +=
            length * height / 2 * slicer.share(place) / shares / count;
    }
  }

  /// Most points of a fine surface lie in the same cell as the one before.
  double& area_at(const Vec& point) {
    Cell cell{};
    for (int axis = 0; axis < grid_.dimension; ++axis)
      cell[axis] =
          std::clamp(static_cast<int>(point[axis] / grid_.spacing), 0, grid_.cells[axis] - 1);
    if (last_ == nullptr || last_->first != cell) last_ = &*areas_.try_emplace(cell).first;
    return last_->second;
  }

  Grid grid_;
  Bounds domain_;
  std::unordered_map<Cell, double, Hash> areas_;
  std::pair<const Cell, double>* last_ = nullptr;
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
