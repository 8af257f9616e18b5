#include "case/sharp_edges.h"

#include <map>

namespace knmesh {
namespace {

/// The part of an edge that lies in the domain, away from its faces. In 2D that is one point.
std::optional<Edge> part_inside(const Case& setup, const Edge& edge) {
  Bounds box = setup.domain().box.grown(-10 * setup.domain().tolerance());
  if (setup.dimension == 2) box.low[2] = box.high[2] = 0;
  const Vec step = edge.second - edge.first;
  const Interval part = box.chord(edge.first, step, {0, 1});
  if (part.empty()) return {};
  return Edge{edge.first + part.low * step, edge.first + part.high * step};
}

void add_sharp_edges(const Case& setup, const Body& body, std::size_t most,
                     std::vector<Edge>& sharp) {
  const double tolerance = setup.domain().tolerance();
  const auto middle_of = [](const Edge& edge) { return 0.5 * (edge.first + edge.second); };
  // For each edge that only one triangle has had so far, the direction from it into that triangle.
  std::map<Edge, Vec> open;
  for_each_wall_triangle(body, Parts::kNoCaps, setup.length, [&](const Triangle& triangle) {
    for (int k = 0; k < 3 && sharp.size() < most && vector_area(triangle) != Vec{}; ++k) {
      const Edge edge = std::minmax(triangle[k], triangle[(k + 1) % 3]);
      const std::optional<Edge> part = part_inside(setup, edge);
      if (!part) continue;
      const Vec along = normalised(edge.second - edge.first);
      const Vec to_corner = triangle[(k + 2) % 3] - edge.first;
      const Vec side = normalised(to_corner - dot(to_corner, along) * along);
      const auto [other, is_new] = open.try_emplace(edge, side);
      if (is_new) continue;
      // In a corner of a duct, it is the fluid that fills the narrow side.
      if (dot(side, other->second) > -0.5 &&
          (body.findings.only_sheets ||
           body.solid.contains(middle_of(*part) +
                               100 * tolerance * normalised(side + other->second))))
        sharp.push_back(*part);
      open.erase(other);
    }
  });
  if (!body.surface) return;
  for (const auto& [edge, side] : open) {
    // A vessel's wall ends at its ports, and no fluid flows around those rims.
    const auto is_on = [middle = middle_of(edge), tolerance](const Port& port) {
      return port.section->shape().is_near(middle, 10 * tolerance);
    };
    if (sharp.size() < most && std::ranges::none_of(setup.ports, is_on))
      sharp.push_back(part_inside(setup, edge).value_or(edge));
  }
}

}  // namespace

std::vector<Edge> sharp_edges(const Case& setup, std::size_t most) {
  std::vector<Edge> sharp;
  for (const Body& body : setup.bodies) {
    if (body.form.shape != ShapeKind::kSphere) add_sharp_edges(setup, body, most, sharp);
  }
  return sharp;
}

}  // namespace knmesh
