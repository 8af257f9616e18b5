#pragma once

#include <bitset>
#include <cstdint>
#include <vector>

#include "base/memory.h"
#include "solver/boundary/tally.h"
#include "solver/storage/site.h"

namespace knmesh {

/// The links that end at the surface of a body, from leaves and inner ghosts, also of the halo. A
/// link between two fluid cells is among them if it goes through a part that is thinner than a
/// cell.
class CutLinks {
 public:
  struct Link {
    int direction;
    int body;
    /// The share of the link that lies before the wall.
    double fraction;
  };

  /// The links of one row along x, by cell and then by direction.
  struct Row {
    int y = 0;
    int z = 0;
    /// For each cell with links, its x and their number.
    std::vector<std::pair<int, int>> cells;
    std::vector<Link> links;

    /// Calls `visit(cell, links)` on each of its cells.
    template <typename Visit>
    void for_each_cell(Visit&& visit) const {
      const Link* first = links.data();
      for (const auto& [x, count] : cells) {
        visit(Cell{x, y, z}, std::span(first, count));
        first += count;
      }
    }
  };

  explicit CutLinks(const Site& site);

  /// By z and then by y.
  [[nodiscard]] const std::vector<Row>& rows() const { return rows_; }
  /// The cells that the links start from.
  [[nodiscard]] CellSet cells() const;

  using Directions = std::bitset<kMostVelocities>;
  /// Of the stored cell with this number.
  [[nodiscard]] Directions of(Index cell) const { return rows_.empty() ? 0 : directions_[cell]; }
  [[nodiscard]] bool has(Index cell, int direction) const { return of(cell)[direction]; }

 private:
  std::vector<Row> rows_;
  PageArray<std::uint32_t> directions_;
};

}  // namespace knmesh
