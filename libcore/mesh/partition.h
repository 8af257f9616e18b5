#pragma once

#include <array>
#include <vector>

#include "mesh/cell_set.h"

namespace knmesh {

/// Gives each cell of each level to a rank, by recursive bisection.
///
/// Each cut shares out every level's cells to within one family of siblings, which are never
/// parted. It runs across the same axis on all levels, so a rank's levels lie near each other.
class Partition {
 public:
  /// Balances `cells`, which has a set for each level. One rank needs none.
  explicit Partition(int ranks = 1, std::vector<CellSet> cells = {});

  [[nodiscard]] int ranks() const { return ranks_; }

  /// Any cell of the grid has an owner.
  [[nodiscard]] int owner(int level, const Cell& cell) const;

  /// Those of the cells that a rank owns.
  [[nodiscard]] CellSet owned(int rank, int level, CellSet cells) const;

 private:
  /// A cell is below a cut if its parent's coordinates, in the order of `axes`, come before the
  /// key.
  struct Cut {
    std::array<int, 3> axes;
    std::vector<Cell> keys;

    [[nodiscard]] bool is_above(int level, const Cell& cell) const;
    [[nodiscard]] CellSet side(bool upper, int level, const CellSet& cells) const;
  };

  void bisect(int first, int end, std::vector<CellSet> cells);

  int ranks_;
  /// Cut k parts the ranks below k from those from k on.
  std::vector<Cut> cuts_;
};

}  // namespace knmesh
