#pragma once

#include <span>
#include <vector>

#include "mesh/own_leaves.h"

namespace knmesh {

/// Where a rank keeps its cells of a uniform grid: in dense arrays over the box around them, with a
/// rim as deep as the longest velocity.
///
/// A cell's collision writes each population over its opposite. That alone streams them, because
/// the next step looks for each in the opposite array, one velocity back; the step after finds them
/// at the cell again. What would come from outside the rank's cells is copied in between.
class Box {
 public:
  /// Own leaves that follow each other along x.
  struct Row {
    Index leaf;
    Index count;
    /// Of the first, in an array.
    Index place;
  };

  Box(const OwnLeaves& own, std::span<const Cell> velocities);

  [[nodiscard]] int reach() const { return reach_; }
  /// The length of an array. It is safe to read a vector from any place.
  [[nodiscard]] Index size() const { return size_; }
  /// Of a cell that may lie in the rim, or beyond a periodic face.
  [[nodiscard]] Index place(const Cell& cell) const { return offset(cell) - origin_; }
  /// From a cell's place to those of its neighbours.
  [[nodiscard]] std::span<const Index> offsets() const { return offsets_; }

  /// Where the population that has arrived along q lies after an even or an odd number of steps.
  [[nodiscard]] Index slot(int parity, int q, Index place) const {
    return parity == 0 ? q * size_ + place : opposite(q) * size_ + place - offsets_[q];
  }
  [[nodiscard]] int opposite(int q) const { return static_cast<int>(offsets_.size()) - 1 - q; }

  /// All of them, in order, none longer than `kChunk`.
  [[nodiscard]] const std::vector<Row>& rows() const { return rows_; }
  /// Those that hold the leaves from `begin` up to `end`, cut to fit.
  [[nodiscard]] std::vector<Row> rows(Index begin, Index end) const;

 private:
  [[nodiscard]] Index offset(const Cell& step) const {
    return step[0] + strides_[0] * step[1] + strides_[1] * step[2];
  }

  int reach_;
  std::array<Index, 2> strides_{};
  Index origin_ = 0;
  Index size_ = 0;
  std::vector<Index> offsets_;
  std::vector<Row> rows_;
};

}  // namespace knmesh
