#pragma once

#include <cstdint>
#include <vector>

#include "solver/boundary/cut_links.h"

namespace knmesh {

/// Interpolated bounce-back on the bodies of one level (Bouzidi, Firdaouss and Lallemand 2001), and
/// the momentum that they take up.
template <typename Real>
class BodyWalls {
 public:
  BodyWalls(const Site& site, const CutLinks& cut);

  /// Works out the returning populations. No rule may have edited the step's result yet.
  void gather(const Stepped<Real>& step);

  /// Writes them, and adds to each body the momentum that the leaves have given it, in lattice
  /// units.
  void scatter(const Stepped<Real>& step, std::span<Vec> momenta);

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

  /// A few consecutive links of one body and direction. Its sums do not depend on the threads.
  struct Group {
    int body;
    int direction;
    bool of_leaves;
    Index begin;
    Index end;
    double left = 0;
    double gained = 0;
  };

  Lattice lattice_;
  std::vector<Link> links_;
  std::vector<Group> groups_;
  std::vector<Real> returning_;
  /// For each body, the sum of the lattice weights of its leaves' links.
  std::vector<double> weights_;
  /// For each body, the density that the interpolation has made in this step.
  std::vector<double> leaks_;
};

}  // namespace knmesh
