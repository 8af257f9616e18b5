#pragma once

#include <cstdint>
#include <utility>
#include <vector>

#include "solver/boundary/cut_links.h"

namespace knmesh {

/// The other level at an interface.
enum class Beyond { kCoarser, kFiner };

/// Adds up the mass that a level's leaves gain across their interfaces with one neighbouring level.
template <typename Real>
class InterfaceFlux {
 public:
  InterfaceFlux(const Site& site, const CutLinks& cut, Beyond beyond);

  /// Counts one step on the links from the leaves of a block, once both their ends have taken it.
  void count(int block, const Stepped<Real>& step);
  /// Counts it on all, which no rule may have edited yet.
  void count(const Stepped<Real>& step);
  /// For each block, the blocks at the other ends of its links.
  [[nodiscard]] std::vector<std::vector<int>> blocks_reached() const;

  /// Adds the step that has been counted to `gain`. The rules of walls, inlets and outlets take
  /// what crosses within them for mass from outside, so that is taken from `let_in`.
  void add(const Stepped<Real>& step, ExactSum<>& gain, ExactSum<>& let_in);

  /// The odd sweep counts most links to ghosts at little cost, and `add` leaves them out. This
  /// hands them over, in the form that `make_packs` takes.
  std::vector<std::uint32_t> take_counted() { return std::exchange(counted_, {}); }

 private:
  /// Evenly spaced leaves of one block, whose links in one direction are counted here. A link's two
  /// populations lie in its two cells, and swap places at every step.
  struct Run {
    /// The first leaf, within the block.
    std::uint16_t first;
    std::uint16_t count;
    std::uint16_t spacing;
    std::uint16_t direction;
    /// From a leaf to the other cell.
    std::int32_t offset;
  };

  struct Block {
    /// Its runs begin with some of the resting direction, which list the leaves that have links.
    Index first_run;
    Index first_links;
    Index end_run;
    ExactSum<> sum{};
  };

  /// Where an interface ends on a face, diagonal links leave the domain instead of crossing it, and
  /// the face's rule carries their mass across. This is a term of that at a slip wall or an outlet.
  struct FaceTerm {
    Site::Slot slot;
    double weight;
    bool open;
  };

  /// The same at a sliding wall or an inlet: a leaf's link, and its mirror image.
  struct WallPair {
    std::array<Cell, 2> cells;
    std::array<int, 2> directions;
    double gain = 0;
  };

  /// What one thread finds in a slab of blocks.
  struct Found {
    std::vector<Run> runs;
    /// The leaves and directions for `add_end`.
    std::vector<std::pair<Cell, int>> ends;
    /// The block that it has come to, and that block's runs by direction.
    Index block = kAbsent;
    std::vector<std::vector<Run>> lists;
  };

  /// `links` has a bit for each of the leaf's links to the other level.
  void add_leaf(const Site& site, const CutLinks& cut, const Cell& leaf, std::uint32_t links,
                bool edited, Found& found);
  /// Moves the lists to their block.
  void end_block(Found& found);
  static void add_link(Index leaf, int direction, Index other, std::vector<Run>& list);
  void add_end(const Site& site, const Cell& leaf, int direction);
  void find_wall_gains(double time);

  const Case& setup_;
  Grid grid_;
  int count_;
  bool timed_;
  std::vector<Run> runs_;
  std::vector<Block> blocks_;
  std::vector<std::uint32_t> counted_;
  std::vector<FaceTerm> face_terms_;
  std::vector<WallPair> wall_pairs_;
};

}  // namespace knmesh
