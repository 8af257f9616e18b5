#pragma once

#include <vector>

#include "geometry/surface.h"

namespace knmesh {

/// Distinct triangles that share their vertices.
struct WeldedMesh {
  struct Facet {
    /// In the order that most of its copies have.
    Corners corners;
    int patch;
    /// Whether as many copies face one way as the other.
    bool two_sided;
  };

  std::vector<Vec> vertices;
  std::vector<Facet> facets;
  /// Vertices are further apart than this.
  double tolerance = 0;
  Repairs repairs;

  [[nodiscard]] Triangle triangle(int facet) const {
    return triangle_of(facets[facet].corners, vertices);
  }
};

/// Joins corners within a millionth of the soup's size, and drops the triangles that have
/// collapsed or are repeated.
WeldedMesh weld(const TriangleSoup& soup);

/// One triangle's use of an edge.
struct EdgeUse {
  /// The edge's vertices, in rising order.
  std::pair<int, int> ends;
  int facet;
  /// Whether the triangle goes from the first to the second.
  bool forward;
};

/// The three uses of each facet, sorted by their edges.
template <typename Facet>
std::vector<EdgeUse> edge_uses(const std::vector<Facet>& facets) {
  std::vector<EdgeUse> uses;
  uses.reserve(3 * facets.size());
  for (int facet = 0; facet < std::ssize(facets); ++facet) {
    const Corners& corners = facets[facet].corners;
    for (int k = 0; k < 3; ++k) {
      const int from = corners[k];
      const int to = corners[(k + 1) % 3];
      uses.push_back({std::minmax(from, to), facet, from < to});
    }
  }
  std::ranges::stable_sort(uses, {}, &EdgeUse::ends);
  return uses;
}

/// Calls `visit` on each run of neighbouring items that have the same `ends`.
template <typename Item, typename Visit>
void for_each_edge(const std::vector<Item>& items, Visit&& visit) {
  for (auto first = items.begin(); first != items.end();) {
    const auto last = std::find_if(first, items.end(),
                                   [&](const Item& item) { return item.ends != first->ends; });
    visit(std::span<const Item>(first, last));
    first = last;
  }
}

}  // namespace knmesh
