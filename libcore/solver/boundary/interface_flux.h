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

  /// Adds one step, which no rule may have edited yet. Returns the part that crosses within walls,
  /// inlets and outlets, whose own rules take it for mass from outside.
  double add(const Stepped<Real>& step);

  /// The odd sweep counts most links to ghosts at little cost. This hands them over, in the form
  /// that `make_packs` takes, and `add_counted` gets the sweep's results.
  std::vector<std::uint32_t> take_counted() { return std::exchange(counted_, {}); }
  void add_counted(std::span<const Real> gains);

  /// The gain since the last call, in the level's lattice units.
  double take() { return std::exchange(gain_, 0); }

 private:
  /// The stored cells of a link that is counted here. Its two populations lie in them, and swap
  /// places at every step.
  struct Link {
    std::uint32_t leaf;
    std::uint32_t other;
  };

  /// A few links of one direction. Its sum does not depend on the threads.
  struct Group {
    int direction;
    Index begin;
    Index end;
    double sum = 0;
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

  void add_end(const Site& site, const Cell& leaf, int direction);
  void find_wall_gains(double time);

  const Case& flow_;
  Grid grid_;
  int count_;
  bool timed_;
  std::vector<Link> links_;
  std::vector<Group> groups_;
  std::vector<std::uint32_t> counted_;
  std::vector<FaceTerm> face_terms_;
  std::vector<WallPair> wall_pairs_;
  double gain_ = 0;
};

}  // namespace knmesh
