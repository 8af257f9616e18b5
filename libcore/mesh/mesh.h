#pragma once

#include <algorithm>
#include <functional>
#include <vector>

#include "mesh/cell_index.h"

namespace knmesh {

/// For each level but the finest, the cells that are split into children.
using Splits = std::vector<CellSet>;

/// The paper's N_effective: leaves weighted by how often they step, with the finest level at 1.
double effective_cells(const std::vector<Index>& cells_per_level);

/// The leaves on each level of the mesh that `splits` would give, if no cell were solid.
std::vector<Index> count_leaves(const Grid& base, const Splits& splits);

/// A quadtree or octree over a grid; a uniform grid is the mesh with one level. Level 0 is the
/// coarsest, and a level may have no leaves.
///
/// A cell that is not split is a leaf if it is fluid, and otherwise solid.
/// Leaves are numbered by level and then by z, y and x. Every field on a mesh has that order.
class Mesh {
 public:
  /// Picks the solid ones from some cells of a level.
  using SolidTest = std::function<CellSet(int level, const CellSet& cells)>;

  /// Each split cell must be the child of a split cell. Throws an InputError if no cell is fluid.
  explicit Mesh(const Grid& base, Splits splits = {}, const SolidTest& solid_among = {});

  /// Throws an InputError unless the leaves and the solid cells tile the domain.
  static Mesh from_leaves(const Grid& base, const std::vector<CellSet>& leaves,
                          std::vector<CellSet> solids = {});

  [[nodiscard]] int dimension() const { return grids_.front().dimension; }
  [[nodiscard]] int levels() const { return static_cast<int>(grids_.size()); }
  [[nodiscard]] const Grid& grid(int level) const { return grids_[level]; }
  [[nodiscard]] const Splits& splits() const { return splits_; }
  [[nodiscard]] const CellIndex& leaves(int level) const { return leaves_[level]; }
  [[nodiscard]] const CellIndex& solids(int level) const { return solids_[level]; }

  /// The number of a level's first leaf; for `levels()`, the number of leaves.
  [[nodiscard]] Index first_leaf(int level) const { return first_leaf_[level]; }
  [[nodiscard]] Index cells() const { return first_leaf_.back(); }
  [[nodiscard]] std::vector<Index> cells_per_level() const;
  [[nodiscard]] double effective_cells() const {
    return knmesh::effective_cells(cells_per_level());
  }

  /// The finest level that has leaves.
  [[nodiscard]] int finest_used_level() const;

  /// The volume of a leaf over that of a coarsest cell.
  [[nodiscard]] double relative_volume(int level) const {
    return grid(0).cell_count() / grid(level).cell_count();
  }

  /// The volume of all leaves, in coarsest cells.
  [[nodiscard]] double fluid_volume() const;

  struct Leaf {
    int level;
    Cell cell;
    Index index;
  };

  /// The leaf that holds a point, or the nearest one if the point is outside. For a solid cell its
  /// index is kAbsent.
  [[nodiscard]] Leaf leaf_at(const Vec& point) const;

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
  Splits splits_;
  std::vector<CellIndex> leaves_;
  std::vector<CellIndex> solids_;
  std::vector<Index> first_leaf_;
};

}  // namespace knmesh
