#include "settings/ground.h"

#include <fmt/format.h>

#include "geometry/faces.h"

namespace knmesh {
namespace {

/// The measures of a part along one axis, as fractions of its extent or its area.
struct AxisSigns {
  /// The part of it that is below the coordinate 0.
  double below_zero;
  /// How far the centroid of its surface is from the middle.
  double offset;
  /// The area that is oblique to the axis, or level but not at an end. An extrusion has none.
  double shaped;
  /// The area projected along the axis.
  double projected;
};

AxisSigns signs_along(const Surface& part, const Bounds& bounds, int axis) {
  const double extent = bounds.extent()[axis];
  AxisSigns signs{-bounds.low[axis] / extent, 0, 0, 0};
  double total = 0;
  for (const Surface::Facet& facet : part.facets) {
    const Vec area = vector_area(part.triangle(facet));
    const double place = (centroid(part.triangle(facet))[axis] - bounds.middle()[axis]) / extent;
    total += norm(area);
    signs.offset += norm(area) * place;
    signs.projected += std::abs(area[axis]);
    if (std::abs(place) < 0.499) signs.shaped += std::abs(area[axis]);
  }
  return {signs.below_zero, std::abs(signs.offset) / total, signs.shaped / total,
          signs.projected / total};
}

/// The boxes around the groups of `pieces` that are less than `gap` apart. It gives up, and returns
/// none, if there are far more than `most`.
std::vector<Bounds> clusters_of(const std::vector<Bounds>& pieces, double gap, std::size_t most) {
  std::vector<Bounds> clusters;
  for (Bounds box : pieces) {
    for (std::size_t merged = 1; merged > 0;) {
      const Bounds reach = box.grown(gap);
      for (const Bounds& other : clusters) {
        if (other.meets(reach)) box.add(other);
      }
      merged = std::erase_if(clusters, [&](const Bounds& other) { return other.meets(reach); });
    }
    clusters.push_back(box);
    if (clusters.size() > 100 * most) return {};
  }
  return clusters.size() > most ? std::vector<Bounds>() : clusters;
}

}  // namespace

bool is_terrain(const Surface& part, int up) {
  const Vec extent = bounds_of(part.vertices).extent();
  double area = 0;
  double plan = 0;
  for (const Surface::Facet& facet : part.facets) {
    if (facet.is_cap()) continue;
    const Vec piece = vector_area(part.triangle(facet));
    area += norm(piece);
    plan += piece[up];
  }
  return std::abs(plan) > 0.98 * extent[0] * extent[3 - up] && std::abs(plan) > 0.75 * area &&
         extent[up] > 0 && 2 * extent[up] < std::min(extent[0], extent[3 - up]);
}

std::optional<int> find_up_axis(const Surface& part) {
  // Tessellation alone changes these measures by less.
  constexpr double kSlack = 2e-3;
  for (const int axis : {1, 2}) {
    if (is_terrain(part, axis)) return axis;
  }
  const Bounds bounds = bounds_of(part.vertices);
  const AxisSigns y = signs_along(part, bounds, 1);
  const AxisSigns z = signs_along(part, bounds, 2);
  // A part is drawn on a ground at 0 and around the origin, and a vehicle or a house has a left
  // like its right. An extrusion may be a floor plan instead.
  const auto stands = [](const AxisSigns& up, const AxisSigns& across) {
    return (std::abs(up.below_zero) <= kSlack && std::abs(across.below_zero - 0.5) < 0.4) ||
           (up.offset > kSlack && across.offset <= kSlack && across.shaped > kSlack);
  };
  if (stands(y, z) != stands(z, y)) return stands(y, z) ? 1 : 2;
  const bool is_alike = std::max(y.offset, z.offset) <= kSlack &&
                        std::abs(y.projected - z.projected) <= kSlack &&
                        std::abs(bounds.extent()[1] / bounds.extent()[2] - 1) <= kSlack;
  return is_alike ? std::optional(1) : std::nullopt;
}

std::optional<std::string> road_speed(const Surface& part, const Cell& up, double length) {
  // In reference lengths: a gap that no usual mesh opens, and a distance that each resolves.
  constexpr double kTouching = 0.005;
  constexpr double kSlowing = 0.1;
  // Tyres cover under 10% of a vehicle's plan, and a base most of a building's.
  constexpr double kLeastBase = 0.25;
  constexpr std::size_t kMostPlaces = 24;
  const int axis = greatest_axis(as_vec(up));
  const int across = 3 - axis;
  const Bounds bounds = bounds_of(part.vertices);
  const double height =
      (up[axis] > 0 ? bounds.low : bounds.high)[axis] + up[axis] * kTouching * length;
  std::vector<Bounds> pieces;
  // Layers that lie above one another count several times here.
  double plan = 0;
  for (const Surface::Facet& facet : part.facets) {
    plan += std::abs(vector_area(part.triangle(facet))[axis]) / 2;
    const std::vector<Vec> low = clipped(part.triangle(facet), axis, height, -up[axis]);
    if (!low.empty()) pieces.push_back(bounds_of(low));
  }
  const std::vector<Bounds> places = clusters_of(pieces, kSlowing * length, kMostPlaces);
  double covered = 0;
  std::string distances;
  for (const Bounds& place : places) {
    const auto beyond = [&](int along) {
      return fmt::format("max(abs({}{:+})-{:.6g},0)^2", kAxisNames[along], -place.middle()[along],
                         place.extent()[along] / 2);
    };
    covered += place.extent()[0] * place.extent()[across];
    distances += fmt::format(",{}+{}", beyond(0), beyond(across));
  }
  plan = std::min(plan, bounds.extent()[0] * bounds.extent()[across]);
  if (places.empty() || covered >= kLeastBase * plan) return {};
  return fmt::format("U*sqrt(min({0:.6g}{1})/{0:.6g})", square(kSlowing * length), distances);
}

}  // namespace knmesh
