#pragma once

#include <cstdint>
#include <vector>

#include "base/memory.h"
#include "solver/boundary/cut_links.h"

namespace knmesh {

/// Interpolated bounce-back on the bodies of one level (Bouzidi, Firdaouss and Lallemand 2001), and
/// the momentum that they take up.
template <typename Real>
class BodyWalls {
 public:
  /// All ranks.
  BodyWalls(const Site& site, const CutLinks& cut);

  /// Works out the returning populations, and adds to each body's tally. No rule may have edited
  /// the step's result yet.
  void gather(const Stepped<Real>& step, std::span<BodyTally> tallies);

  /// Writes them, given the tallies of all ranks. It adds to each body the momentum that the leaves
  /// have given it, in lattice units.
  void scatter(const Stepped<Real>& step, std::span<const BodyTally> tallies,
               std::span<Vec> momenta);

 private:
  static constexpr std::uint32_t kNone = UINT32_MAX;

  struct Link {
    /// Stored cells: the link's own, the one at its end, and the one behind it.
    std::uint32_t cell;
    std::uint32_t ahead;
    std::uint32_t behind;
    /// The shares of the population that follows the leaving one, and of its opposite.
    Real following;
    Real opposite;
  };

  /// A few consecutive links of one body and direction.
  struct Group {
    int body;
    int direction;
    bool of_leaves;
    /// Whether the opposite link is cut too.
    bool in_gap;
    Index begin;
    Index end;
    /// What went both ways, and what the interpolation added.
    ExactSum<> moved{};
    ExactSum<> gained{};
  };

  /// Cuts all the links of one kind into groups, and adds their weights.
  void add_groups(Group whole);
  static Link link_of(const Site& site, const Cell& cell, Index index, const CutLinks::Link& cut,
                      bool in_gap);

  Lattice lattice_;
  PageArray<Link> links_;
  std::vector<Group> groups_;
  PageArray<Real> returning_;
  /// For each body, the tally of returning one lattice weight on each of its leaves' links, but for
  /// those in gaps.
  std::vector<BodyTally> weights_;
};

}  // namespace knmesh
