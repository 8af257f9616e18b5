#include "case/sharp_edges.h"

#include <map>

namespace knmesh {
namespace {

/// The part of an edge that lies in the domain, away from its faces. In 2D that is one point.
std::optional<Vec> point_inside(const Case& setup, const Vec& from, const Vec& to) {
  Bounds box = setup.domain().box.grown(-10 * setup.domain().tolerance());
  if (setup.dimension == 2) box.low[2] = box.high[2] = 0;
  const Interval part = box.chord(from, to - from, {0, 1});
  if (part.empty()) return {};
  return from + (part.low + part.high) / 2 * (to - from);
}

bool has_sharp_edge(const Case& setup, const Body& body) {
  const double tolerance = setup.domain().tolerance();
  // By edge, a point on it, and the direction from it into each of its triangles.
  struct Edge {
    Vec point;
    std::vector<Vec> sides;
  };
  std::map<std::pair<Vec, Vec>, Edge> edges;
  for_each_wall_triangle(body, Parts::kNoCaps, setup.length, [&](const Triangle& triangle) {
    if (vector_area(triangle) == Vec{}) return;
    for (int k = 0; k < 3; ++k) {
      const auto [from, to] = std::minmax(triangle[k], triangle[(k + 1) % 3]);
      const std::optional<Vec> point = point_inside(setup, from, to);
      if (!point) continue;
      const Vec along = normalised(to - from);
      const Vec side = triangle[(k + 2) % 3] - from;
      Edge& edge = edges[{from, to}];
      edge.point = *point;
      edge.sides.push_back(normalised(side - dot(side, along) * along));
    }
  });
  return std::ranges::any_of(edges, [&](const auto& entry) {
    const auto& [point, sides] = entry.second;
    if (sides.size() != 2) return body.surface != nullptr;
    // In a corner of a duct, it is the fluid that fills the narrow side.
    return dot(sides[0], sides[1]) > -0.5 &&
           (body.findings.only_sheets ||
            body.solid.contains(point + 100 * tolerance * normalised(sides[0] + sides[1])));
  });
}

}  // namespace

bool has_sharp_edges(const Case& setup) {
  return std::ranges::any_of(setup.bodies, [&](const Body& body) {
    if (body.wall == WallMethod::kStaircase) return true;
    return body.form.shape != ShapeKind::kSphere && has_sharp_edge(setup, body);
  });
}

}  // namespace knmesh
