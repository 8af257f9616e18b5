#pragma once

#include <map>
#include <optional>
#include <vector>

#include "solver/boundary/boundaries.h"

namespace knmesh {

/// Completes the force on a body whose surface passes from one level to another.
///
/// There the two levels' wall links leave a gap or overlap, and the pressure on that much surface
/// is an error of several per cent. But the links of all leaves, to walls and to other levels,
/// always close up. So whatever momentum the coupling takes from the leaves at a seam counts as the
/// body's.
class Seams {
 public:
  Seams(const BoundaryView& view, const CutLinks& cut, std::span<BlockWork> work);

  template <typename Real>
  void gather(int block, const Stepped<Real>& step) {
    for (auto entry = pieces_.lower_bound({block, 0});
         entry != pieces_.end() && entry->first.first == block; ++entry) {
      Piece& piece = entry->second;
      const Crossing* crossing = piece.crossings[step.parity].data();
      for (const Leaf& leaf : piece.leaves) {
        Vec momentum{};
        for (const Crossing* end = crossing + leaf.crossings[step.parity]; crossing != end;
             ++crossing)
          momentum =
              momentum + double{step.populations[crossing->slot]} * outwards_[crossing->direction];
        piece.tally.add_load(momentum, leaf.arm);
      }
    }
  }

  /// Adds what has been gathered since the last call. The tallies are by patch.
  void collect(std::span<PatchTally> tallies);

 private:
  /// A population that crosses an interface, either way.
  struct Crossing {
    Index slot;
    /// Of its link, seen from the leaf.
    int direction;
    std::uint32_t leaf;
  };

  struct Leaf {
    /// Its place from the body's centre, in cells.
    Vec arm;
    /// How many it has, by parity.
    std::array<int, 2> crossings{};
  };

  /// Those of one block and one patch.
  struct Piece {
    /// By parity, and in the order of the leaves.
    std::array<std::vector<Crossing>, 2> crossings;
    std::vector<Leaf> leaves;
    PatchTally tally;
  };

  /// The nearest wall's patch, unless a port is nearer.
  static std::optional<int> wall_near(const Case& setup, const Patches& patches, const Vec& point);
  void add(const BoundaryView& view, const Cell& leaf, int outward, int patch, int parity,
           const BoundaryView::Slot& slot);
  static void list_leaves(const BoundaryView& view, int patch, Piece& piece);
  void add_coarse_side(const BoundaryView& view, const CutLinks& cut);
  void add_fine_side(const BoundaryView& view, const CutLinks& cut);

  std::vector<Vec> outwards_;
  std::map<std::pair<int, int>, Piece> pieces_;
};

}  // namespace knmesh
