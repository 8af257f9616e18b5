#pragma once

#include <algorithm>
#include <functional>
#include <limits>
#include <span>
#include <vector>

#include "mesh/cell_set.h"

namespace knmesh {

inline constexpr Index kAbsent = -1;

/// Numbers the cells of a set in their order, and finds a cell's number in nearly constant time.
class CellIndex {
 public:
  explicit CellIndex(CellSet cells = {});

  struct Probe {
    /// The cell's number, or kAbsent.
    Index index;
    /// How many cells, from this one on along x, are likewise in the set or likewise outside it.
    int extent;
  };

  /// Any coordinates are allowed.
  [[nodiscard]] Probe probe(const Cell& cell) const {
    constexpr Probe kEmptyRow{kAbsent, std::numeric_limits<int>::max()};
    const Index z = Index{cell[2]} - first_z_;
    if (z < 0 || z >= std::ssize(planes_)) return kEmptyRow;
    const Plane& plane = planes_[z];
    const Index y = Index{cell[1]} - plane.first_y;
    if (y < 0 || y >= plane.rows) return kEmptyRow;
    const Span* spans = cells_.spans().data();
    const Span* last = spans + first_span_[plane.first_row + y + 1];
    const Span* span = std::partition_point(spans + first_span_[plane.first_row + y], last,
                                            [&](const Span& s) { return s.end <= cell[0]; });
    if (span == last) return kEmptyRow;
    if (cell[0] < span->begin) return {kAbsent, span->begin - cell[0]};
    return {first_cell_[span - spans] + cell[0] - span->begin, span->end - cell[0]};
  }

  [[nodiscard]] Index find(const Cell& cell) const { return probe(cell).index; }

  /// Calls `visit(cell)` on the cells numbered from `begin` up to `end`.
  template <typename Visit>
  void for_each(Index begin, Index end, Visit&& visit) const {
    if (begin >= end) return;
    auto s =
        std::upper_bound(first_cell_.begin(), first_cell_.end(), begin) - first_cell_.begin() - 1;
    for (Index i = begin; i < end; ++s) {
      const Span& span = cells_.spans()[s];
      for (auto x = static_cast<int>(span.begin + i - first_cell_[s]); x < span.end && i < end;
           ++x, ++i) {
        visit(Cell{x, span.y, span.z});
      }
    }
  }

  [[nodiscard]] Cell cell(Index index) const;
  [[nodiscard]] const CellSet& cells() const { return cells_; }
  [[nodiscard]] Index size() const { return cells_.size(); }
  [[nodiscard]] double bytes() const;

 private:
  struct Plane {
    int first_y = 0;
    int rows = 0;
    Index first_row = 0;
  };

  CellSet cells_;
  int first_z_ = 0;
  std::vector<Plane> planes_;
  std::vector<Index> first_span_;
  std::vector<Index> first_cell_;
};

/// Cells that follow each other along x, and whose neighbours in each direction do too.
struct NeighbourRun {
  Cell start;
  int count;
  /// The number of the first cell.
  Index first;
  /// The number of the first cell's neighbour for each step, or kAbsent.
  std::span<const Index> neighbours;
};

/// Cuts `cells`, a subset of `index`, into runs, in order. Steps cross periodic faces.
void for_each_run(const CellSet& cells, const CellIndex& index, const Grid& grid,
                  std::span<const Cell> steps,
                  const std::function<void(const NeighbourRun&)>& visit);

}  // namespace knmesh
