#include "geometry/triangle.h"

#include "geometry/bounds.h"

namespace knmesh {
namespace {

/// Twice the signed area of the origin, a and b in the y-z plane. Kahan's way with fused
/// multiply-adds gives it the right sign, and 0 only if it is 0.
double area(const Vec& a, const Vec& b) {
  const double product = a[2] * b[1];
  return std::fma(a[1], b[2], -product) - std::fma(a[2], b[1], -product);
}

/// The sign of that area once the origin has moved by (e, e^2) for an infinitely small e.
int side(double exact_area, const Vec& a, const Vec& b) {
  for (const double term : {exact_area, a[2] - b[2], b[1] - a[1]}) {
    if (term != 0) return term > 0 ? 1 : -1;
  }
  return 0;
}

}  // namespace

std::optional<double> row_crossing(const Triangle& triangle, double y, double z) {
  const Vec origin{0, y, z};
  double total = 0;
  double x = 0;
  int sides = 0;
  for (int k = 0; k < 3; ++k) {
    const Vec a = triangle[(k + 1) % 3] - origin;
    const Vec b = triangle[(k + 2) % 3] - origin;
    const double share = area(a, b);
    sides += side(share, a, b);
    total += share;
    x += share * triangle[k][0];
  }
  if (std::abs(sides) != 3) return {};
  return x / total;
}

void lower_segment_hits(const Triangle& triangle, const Vec& from, std::span<const Vec> steps,
                        std::span<double> hits) {
  constexpr double kSlack = 1e-9;  // Neighbours overlap by this, so nothing passes between them.
  const Vec first = triangle[1] - triangle[0];
  const Vec second = triangle[2] - triangle[0];
  const Vec normal = cross(first, second);
  const Vec offset = triangle[0] - from;
  const double height = dot(offset, normal);
  const double grazing = 1e-20 * dot(first, first) * dot(second, second);
  const Vec to_u = cross(second, offset);
  const Vec to_v = cross(offset, first);
  for (std::size_t k = 0; k < steps.size(); ++k) {
    const Vec& step = steps[k];
    const double approach = dot(step, normal);
    if (height * approach < 0 || std::abs(height) > std::abs(approach) ||
        square(approach) <= grazing * dot(step, step))
      continue;
    const double u = dot(step, to_u) / approach;
    const double v = dot(step, to_v) / approach;
    if (u >= -kSlack && v >= -kSlack && u + v <= 1 + kSlack)
      hits[k] = std::min(hits[k], height / approach);
  }
}

double segment_hit(const Triangle& triangle, const Vec& from, const Vec& step) {
  double hit = kInfinity;
  lower_segment_hits(triangle, from, {&step, 1}, {&hit, 1});
  return hit;
}

double squared_distance(const Vec& a, const Vec& b, const Vec& point) {
  const Vec edge = b - a;
  const double length = dot(edge, edge);
  const double t = length > 0 ? std::clamp(dot(point - a, edge) / length, 0.0, 1.0) : 0;
  const Vec gap = point - a - t * edge;
  return dot(gap, gap);
}

double squared_distance(const Triangle& triangle, const Vec& point) {
  const Vec normal = cross(triangle[1] - triangle[0], triangle[2] - triangle[0]);
  double to_edges = kInfinity;
  for (int k = 0; k < 3; ++k) {
    const Vec& a = triangle[k];
    const Vec& b = triangle[(k + 1) % 3];
    const bool beyond_edge = dot(cross(b - a, point - a), normal) <= 0;
    if (beyond_edge) to_edges = std::min(to_edges, squared_distance(a, b, point));
  }
  if (to_edges < kInfinity) return to_edges;
  return square(dot(point - triangle[0], normal)) / dot(normal, normal);
}

}  // namespace knmesh
