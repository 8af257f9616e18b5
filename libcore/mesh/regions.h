#pragma once

#include <vector>

#include "mesh/cell_index.h"

namespace knmesh {

/// Numbers the connected parts of a set, in the order of their first cells. Cells connect across
/// faces, edges, corners and periodic faces.
class Regions {
 public:
  Regions() = default;
  Regions(CellSet cells, const Grid& grid);

  [[nodiscard]] int count() const { return count_; }
  [[nodiscard]] const CellSet& cells() const { return index_.cells(); }

  /// The region of a cell of the set.
  [[nodiscard]] int of(const Cell& cell) const { return regions_[index_.find(cell)]; }

 private:
  CellIndex index_;
  std::vector<int> regions_;
  int count_ = 0;
};

}  // namespace knmesh
