#pragma once

#include <bitset>
#include <vector>

#include "solver/boundary/site.h"

namespace knmesh {

/// The links that end at the surface of a body, from leaves and inner ghosts, also of the halo. A
/// link between two fluid cells is among them if it goes through a part that is thinner than a
/// cell.
class CutLinks {
 public:
  struct Link {
    /// The number of the stored cell that it starts from.
    Index cell;
    int direction;
    int body;
    /// The share of the link that lies before the wall.
    double fraction;
  };

  explicit CutLinks(const Site& site);

  /// By cell and then by direction.
  [[nodiscard]] const std::vector<Link>& all() const { return links_; }
  /// The cells that they start from.
  [[nodiscard]] CellSet cells(const Site& site) const;

  using Directions = std::bitset<kMostVelocities>;
  [[nodiscard]] Directions of(Index cell) const;
  [[nodiscard]] bool has(Index cell, int direction) const { return of(cell)[direction]; }

 private:
  std::vector<Link> links_;
};

}  // namespace knmesh
