#pragma once

#include <functional>
#include <span>
#include <unordered_map>

#include "geometry/solids.h"
#include "mesh/mesh.h"

namespace knmesh {

/// Finds whether a leaf is connected to any goal leaf through the faces of fluid cells, without
/// crossing a wall however thin. The search is best-first and caches its results, so where a path
/// exists the cost is proportional to its length.
class PathFinder {
 public:
  /// About how far a point is from the goals.
  using Estimate = std::function<double(const Vec&)>;

  PathFinder(const Solids& bodies, const Mesh& mesh, std::span<const Mesh::Leaf> goals,
             Estimate estimate);

  /// A search that grows too large is taken to succeed.
  bool leads_to_goal(const Mesh::Leaf& start);

  /// Whether any path leaves the domain through a periodic face of one of the `axes`, and returns
  /// to its start through the opposite face. It ignores the goals.
  [[nodiscard]] bool percolates(const std::array<bool, 3>& axes) const;

  /// The leaves that are connected to `start`. There are none if `escapes` accepts any of them.
  /// Leaves that an earlier call has reached are not listed again.
  std::vector<Mesh::Leaf> region_of(const Mesh::Leaf& start,
                                    const std::function<bool(const Vec&)>& escapes = {});

 private:
  enum class State : char { kVisited, kOpen, kClosed };

  /// Calls `visit` on the leaves that share a face with one.
  void for_each_neighbour(
      const Mesh::Leaf& leaf,
      const std::function<void(const Mesh::Leaf&, const Vec& step)>& visit) const;

  const Solids& bodies_;
  const Mesh& mesh_;
  Estimate estimate_;
  std::unordered_map<Index, State> states_;
};

}  // namespace knmesh
