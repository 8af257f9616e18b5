#include "geometry/skirt.h"

#include <set>
#include <utility>

namespace knmesh {

Cap::Cap(std::vector<Corners> triangles, std::span<const Vec> vertices)
    : triangles_(std::move(triangles)), vertices_(vertices) {
  std::multiset<std::pair<int, int>> edges;
  for (const Corners& corners : triangles_) {
    for (int k = 0; k < 3; ++k) {
      const int from = corners[k];
      const int to = corners[(k + 1) % 3];
      const auto opposite = edges.find({to, from});
      opposite == edges.end() ? edges.emplace(from, to) : edges.erase(opposite);
    }
  }
  for (const auto& [from, to] : edges) rim_.push_back({vertices[from], vertices[to]});
}

Vec Cap::vector_area() const {
  Vec sum{};
  for (const Corners& corners : triangles_)
    sum = sum + knmesh::vector_area(triangle_of(corners, vertices_));
  return sum;
}

Vec Cap::middle() const {
  Vec sum{};
  double length = 0;
  for (const auto& [from, to] : rim_) {
    sum = sum + norm(to - from) / 2 * (from + to);
    length += norm(to - from);
  }
  return 1 / length * sum;
}

bool Cap::rim_meets(const Bounds& box) const {
  return std::ranges::any_of(rim_, [&](const std::array<Vec, 2>& edge) {
    return !box.chord(edge[0], edge[1] - edge[0], {0, 1}).empty();
  });
}

bool Cap::encircles(const Vec& point, int axis) const {
  int winding = 0;
  for (const Corners& corners : triangles_) {
    Triangle triangle = triangle_of(corners, vertices_);
    for (Vec& corner : triangle) std::rotate(corner.begin(), corner.begin() + axis, corner.end());
    if (const auto crossing = row_crossing(triangle, point[(axis + 1) % 3], point[(axis + 2) % 3]))
      winding += crossing->sense;
  }
  return winding != 0;
}

std::optional<std::vector<Triangle>> Cap::skirt(const Bounds& box, int axis, bool high) const {
  Bounds all = box;
  for (const auto& edge : rim_) all.add(edge[0]);
  all = all.grown(0.5 * norm(box.extent()));
  const auto drawn = [&](Vec point) {
    point[axis] = (high ? all.high : all.low)[axis];
    return point;
  };
  std::vector<Triangle> result;
  for (const auto& [from, to] : rim_)
    result.insert(result.end(), {{from, to, drawn(to)}, {from, drawn(to), drawn(from)}});
  if (std::ranges::any_of(result, [&](const Triangle& side) { return area_within(side, box) > 0; }))
    return {};
  for (const Corners& corners : triangles_) {
    const auto [a, b, c] = triangle_of(corners, vertices_);
    result.push_back({drawn(a), drawn(b), drawn(c)});
  }
  return result;
}

}  // namespace knmesh
