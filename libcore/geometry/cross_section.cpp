#include "geometry/cross_section.h"

#include <map>
#include <numbers>

#include "geometry/surface_shape.h"

namespace knmesh {

CrossSection::CrossSection(const std::vector<Triangle>& triangles, int dimension) {
  PlacedShells sheet{{}, {ShellRole::kSheet}};
  for (const Triangle& triangle : triangles) sheet.facets.push_back({triangle, 0, 0});
  shape_ = make_shape(std::move(sheet));

  std::map<std::pair<Vec, Vec>, int> uses;
  for (const Edge& edge : dimension == 2 ? sample_cut(triangles) : sample_surface(triangles))
    ++uses[std::minmax(edge.from, edge.to)];
  std::vector<Edge> rim;
  for (const auto& [ends, count] : uses) {
    if (count % 2 == 1) rim.push_back({ends.first, ends.second});
  }
  if (!rim.empty()) rim_ = BoxTree(rim);

  Vec sum{};
  for (const Sample& sample : samples_) {
    sum = sum + sample.area;
    area_ += norm(sample.area);
    centre_ = centre_ + norm(sample.area) * sample.point;
  }
  if (area_ == 0) return;
  centre_ = 1 / area_ * centre_;
  axis_ = normal_ = normalised(sum);
  const double width = dimension == 2 ? area_ : std::sqrt(area_);
  is_flat_ = norm(sum) > 0.85 * area_ && std::ranges::all_of(samples_, [&](const Sample& sample) {
               return std::abs(dot(sample.point - centre_, normal_)) < 0.3 * width;
             });
  if (is_flat_) area_ = norm(sum);
}

std::vector<CrossSection::Edge> CrossSection::sample_surface(
    const std::vector<Triangle>& triangles) {
  constexpr double kPieces = 200;
  double total = 0;
  for (const Triangle& triangle : triangles) total += norm(vector_area(triangle));
  std::vector<Edge> edges;
  for (const Triangle& triangle : triangles) {
    bounds_.add(bounds_of(triangle));
    for (int k = 0; k < 3; ++k) edges.push_back({triangle[k], triangle[(k + 1) % 3]});
    const Vec area = vector_area(triangle);
    if (area == Vec{}) continue;
    const int cuts = static_cast<int>(std::ceil(std::sqrt(kPieces * norm(area) / total)));
    const Vec first = 1.0 / cuts * (triangle[1] - triangle[0]);
    const Vec second = 1.0 / cuts * (triangle[2] - triangle[0]);
    // Three inner points of a piece that has its corner at (i, j), and points either way.
    const auto add_piece = [&](int i, int j, int way) {
      for (const auto& [a, b] : {std::pair(1, 1), {4, 1}, {1, 4}}) {
        samples_.push_back(
            {triangle[0] + (i + way * a / 6.0) * first + (j + way * b / 6.0) * second,
             1.0 / (3 * cuts * cuts) * area});
      }
    };
    for (int i = 0; i < cuts; ++i) {
      for (int j = 0; i + j < cuts; ++j) {
        add_piece(i, j, 1);
        if (i + j + 1 < cuts) add_piece(i + 1, j + 1, -1);
      }
    }
  }
  return edges;
}

std::vector<CrossSection::Edge> CrossSection::sample_cut(const std::vector<Triangle>& triangles) {
  constexpr int kPieces = 24;
  std::vector<Edge> ends;
  for (const Triangle& triangle : triangles) {
    const auto cut = planar_cut(triangle);
    if (!cut) continue;
    const auto& [from, to] = *cut;
    bounds_.add(bounds_of(*cut));
    ends.insert(ends.end(), {{from, from}, {to, to}});
    const Vec piece = 1.0 / kPieces * (to - from);
    for (int k = 0; k < kPieces; ++k) {
      for (const double gauss : {-std::numbers::inv_sqrt3, std::numbers::inv_sqrt3})
        samples_.push_back(
            {from + (k + 0.5 + gauss / 2) * piece, {piece[1] / 2, -piece[0] / 2, 0}});
    }
  }
  return ends;
}

Vec CrossSection::normal_near(const Vec& point) const {
  return is_flat_ ? normal_ : shape_->nearest(point).normal;
}

double CrossSection::distance_to_rim(const Vec& point) const {
  const Vec foot = shape_->nearest(point).point;
  return std::sqrt(rim_.minimise(
      {0, kInfinity}, [&](const Bounds& box) { return box.squared_distance(foot); },
      [&](const Edge& edge) { return squared_distance(edge.from, edge.to, foot); }));
}

}  // namespace knmesh
