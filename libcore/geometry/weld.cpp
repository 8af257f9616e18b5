#include "geometry/weld.h"

namespace knmesh {
namespace {

/// A unit vector along which no drawn part is flat, so that sorting by it keeps near points near.
constexpr Vec kSweep{0.7236067977, 0.5257311121, 0.4472135955};

/// Gives the mesh its vertices, and returns the number there of each of the soup's.
std::vector<int> join_vertices(const TriangleSoup& soup, WeldedMesh& mesh) {
  std::vector<bool> used(soup.vertices.size());
  for (const TriangleSoup::Facet& facet : soup.facets) {
    for (const int corner : facet.corners) used[corner] = true;
  }
  Bounds bounds;
  std::vector<std::pair<double, int>> order;
  for (int k = 0; k < std::ssize(used); ++k) {
    if (!used[k]) continue;
    bounds.add(soup.vertices[k]);
    order.emplace_back(dot(soup.vertices[k], kSweep), k);
  }
  const double size = norm(bounds.extent());
  const double rounding = soup.single_precision ? 1e-7 * norm(bounds.middle()) : 0;
  mesh.tolerance = 1e-6 * size + std::min(rounding, 1e-4 * size);
  if (rounding > 1e-3 * size) mesh.repairs.rounding = rounding;

  std::sort(order.begin(), order.end());
  std::vector<int> numbers(soup.vertices.size());
  std::vector<Vec>& vertices = mesh.vertices;
  for (const auto& [height, number] : order) {
    const Vec& point = soup.vertices[number];
    auto match = static_cast<int>(vertices.size());
    for (int k = match - 1; k >= 0 && dot(vertices[k], kSweep) >= height - mesh.tolerance; --k) {
      if (norm(vertices[k] - point) > mesh.tolerance) continue;
      match = k;
      break;
    }
    if (match == std::ssize(vertices)) vertices.push_back(point);
    numbers[number] = match;
  }
  return numbers;
}

}  // namespace

WeldedMesh weld(const TriangleSoup& soup) {
  WeldedMesh mesh;
  const std::vector<int> numbers = join_vertices(soup, mesh);
  struct Copy {
    /// In rising order.
    Corners corners;
    int patch;
    /// 1 if it goes round in that order, and otherwise -1.
    int turn;
  };
  std::vector<Copy> copies;
  copies.reserve(soup.facets.size());
  for (const auto& [corners, patch] : soup.facets) {
    Corners c{numbers[corners[0]], numbers[corners[1]], numbers[corners[2]]};
    const int rises = (c[0] < c[1] ? 1 : 0) + (c[1] < c[2] ? 1 : 0) + (c[2] < c[0] ? 1 : 0);
    std::sort(c.begin(), c.end());
    if (c[0] != c[1] && c[1] != c[2]) copies.push_back({c, patch, rises == 2 ? 1 : -1});
  }
  std::ranges::stable_sort(copies, {}, &Copy::corners);
  for (auto copy = copies.begin(); copy != copies.end();) {
    Copy sum{copy->corners, copy->patch, 0};
    for (; copy != copies.end() && copy->corners == sum.corners; ++copy) sum.turn += copy->turn;
    if (sum.turn < 0) std::swap(sum.corners[1], sum.corners[2]);
    mesh.facets.push_back({sum.corners, sum.patch, sum.turn == 0});
  }
  mesh.repairs.degenerate = static_cast<int>(soup.facets.size() - copies.size());
  mesh.repairs.repeated = static_cast<int>(copies.size() - mesh.facets.size());
  return mesh;
}

}  // namespace knmesh
