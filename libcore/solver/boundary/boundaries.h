#pragma once

#include <vector>

#include "solver/boundary/condition.h"

namespace knmesh {

/// What the cells of one block have to do at boundaries and interfaces in a step.
struct BlockDuties {
  /// To read what has left them and their neighbours.
  bool gathers = false;
  /// To edit what arrives, and whether any of that may lie in a neighbour.
  bool applies = false;
  bool edits_neighbours = false;
  /// To edit it again, after the sums of a step of the coarsest level.
  bool corrects = false;
  /// About how many links that takes.
  Index links = 0;
};

/// The conditions of all patches on one rank's part of a level, cut into the work of each block.
template <typename Real>
class Boundaries {
 public:
  /// It adds to the `duties` of each block.
  Boundaries(const Site& site, const LinkTable& table, std::span<BlockDuties> duties);

  // As in `Condition`.
  void begin_step(const BoundaryStep<Real>& step);
  void gather(int block, const BoundaryStep<Real>& step);
  void apply(int block, const BoundaryStep<Real>& step);
  /// `shifts` are by patch, as are the tallies below.
  void correct(int block, const Stepped<Real>& step, std::span<const double> shifts) const;
  void keep(BoundaryHistory& history, int parity);

  void add_responses(std::span<PatchTally> responses) const;
  /// Adds what has been tallied since the last call.
  void collect(std::span<PatchTally> tallies);

 private:
  /// The cells of one patch in one block.
  struct Piece {
    int block;
    int patch;
    /// The condition, and its position in `conditions_`.
    Condition<Real>* condition;
    int number;
    CellRange cells;
  };

  [[nodiscard]] std::span<Piece> pieces_of(int block) {
    return {pieces_.begin() + first_piece_[block], pieces_.begin() + first_piece_[block + 1]};
  }

  /// With their patches.
  std::vector<std::pair<int, ConditionPointer<Real>>> conditions_;
  std::vector<Piece> pieces_;
  std::vector<Index> first_piece_;
  /// By thread and condition. No two threads write to one cache line.
  struct alignas(64) OwnTally : PatchTally {};
  std::vector<std::vector<OwnTally>> tallies_;
};

}  // namespace knmesh
