#pragma once

#include <algorithm>
#include <vector>

#include "mesh/cell_index.h"

namespace knmesh {

/// All or some leaves of a mesh. They are numbered by level and then by z, y and x, and every array
/// of values on them has that order. Level 0 is the coarsest, and a level may have no leaves.
class Leaves {
 public:
  struct Leaf {
    int level;
    Cell cell;
    Index index;
  };

  void add_level(const Grid& grid, CellSet cells) {
    grids_.push_back(grid);
    leaves_.emplace_back(std::move(cells));
    first_leaf_.push_back(first_leaf_.back() + leaves_.back().size());
  }

  /// Changes the user's coordinates of the low corner, and nothing that is counted from it.
  void set_origin(const Vec& origin) {
    for (Grid& grid : grids_) grid.origin = origin;
  }

  [[nodiscard]] int dimension() const { return grids_.front().dimension; }
  [[nodiscard]] int levels() const { return static_cast<int>(grids_.size()); }
  [[nodiscard]] const Grid& grid(int level) const { return grids_[level]; }
  [[nodiscard]] const CellIndex& leaves(int level) const { return leaves_[level]; }

  /// The number of a level's first leaf; for `levels()`, the number of leaves.
  [[nodiscard]] Index first_leaf(int level) const { return first_leaf_[level]; }
  [[nodiscard]] Index cells() const { return first_leaf_.back(); }

  /// As `CellIndex::probe`, with the numbers of all levels.
  [[nodiscard]] CellIndex::Probe probe(int level, const Cell& cell) const {
    CellIndex::Probe found = leaves_[level].probe(cell);
    if (found.index != kAbsent) found.index += first_leaf_[level];
    return found;
  }
  [[nodiscard]] Index find(int level, const Cell& cell) const { return probe(level, cell).index; }

  /// The volume of a leaf over that of a coarsest cell.
  [[nodiscard]] double relative_volume(int level) const {
    return grid(0).cell_count() / grid(level).cell_count();
  }

  /// Cuts the leaves from `begin` up to `end` by level: `visit(level, part_begin, part_end)`.
  template <typename Visit>
  void for_each_level(Index begin, Index end, Visit&& visit) const {
    for (int level = 0; level < levels(); ++level) {
      const Index low = std::max(begin, first_leaf_[level]);
      const Index high = std::min(end, first_leaf_[level + 1]);
      if (low < high) visit(level, low, high);
    }
  }

  /// Calls `visit(leaf)` on the leaves from `begin` up to `end`.
  template <typename Visit>
  void for_each_leaf(Index begin, Index end, Visit&& visit) const {
    for_each_level(begin, end, [&](int level, Index low, Index high) {
      const Index first = first_leaf_[level];
      leaves_[level].for_each(low - first, high - first, [&](const Cell& cell) {
        visit(Leaf{level, cell, low++});
      });
    });
  }

  [[nodiscard]] Vec centre(const Leaf& leaf) const { return grid(leaf.level).centre(leaf.cell); }

 private:
  std::vector<Grid> grids_;
  std::vector<CellIndex> leaves_;
  std::vector<Index> first_leaf_{0};
};

}  // namespace knmesh
