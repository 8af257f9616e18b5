#include "geometry/openings.h"

#include <map>

#include "geometry/box_tree.h"
#include "geometry/weld.h"

namespace knmesh {
namespace {

/// A hole's cap, or triangles of the file that lie in one plane.
struct Region {
  std::vector<int> facets;
  Vec vector_area{};
};

class OpeningFinder {
 public:
  OpeningFinder(const Surface& surface, int dimension, double edge_cosine)
      : surface_(surface),
        edge_cosine_(edge_cosine),
        neighbours_(surface.facets.size()),
        region_of_(neighbours_.size(), -1) {
    for (const Surface::Facet& facet : surface.facets) {
      areas_.push_back(vector_area(surface.triangle(facet)));
      if (!facet.is_cap()) shell_areas_[facet.shell] += norm(areas_.back());
    }
    for (const auto& [shell, area] : shell_areas_) total_area_ += area;
    std::vector<Wall> walls;
    for (const Surface::Facet& facet : surface.facets) {
      if (!facet.is_cap() || dimension == 2) walls.push_back({surface.triangle(facet)});
    }
    walls_ = BoxTree(walls);
    for_each_edge(edge_uses(surface.facets), [&](std::span<const EdgeUse> edge) {
      // No real surface has more sides on one edge, and a search among many would take long.
      edge = edge.first(std::min<std::size_t>(edge.size(), 16));
      for (const EdgeUse& own : edge) {
        const auto other = std::ranges::find_if(edge, [&](const EdgeUse& use) {
          return use.forward != own.forward &&
                 surface.facets[use.facet].shell == surface.facets[own.facet].shell;
        });
        if (other != edge.end()) neighbours_[own.facet].push_back({other->facet, own.ends});
      }
    });
  }

  std::vector<Opening> find() {
    // Large triangles have the surest normals, so the regions grow from them.
    std::vector<std::pair<double, int>> seeds;
    seeds.reserve(areas_.size());
    for (int k = 0; k < std::ssize(areas_); ++k) seeds.emplace_back(-norm(areas_[k]), k);
    std::ranges::sort(seeds);
    std::vector<Opening> openings;
    for (const auto& [size, seed] : seeds) {
      if (region_of_[seed] >= 0 || size == 0 || surface_.facets[seed].patch == Surface::kCrack)
        continue;
      if (const Region region = grow(seed); is_opening(region))
        openings.push_back(opening_of(region));
    }
    std::ranges::stable_sort(openings, std::greater(), &Opening::area);
    return openings;
  }

 private:
  struct Neighbour {
    int facet;
    std::pair<int, int> shared_edge;
  };

  struct Wall {
    Triangle triangle;

    [[nodiscard]] Bounds bounds() const { return bounds_of(triangle); }
  };

  [[nodiscard]] bool belongs(int facet, int seed) const {
    const Surface::Facet& first = surface_.facets[seed];
    const Surface::Facet& other = surface_.facets[facet];
    if (first.is_cap() || other.is_cap()) return first.patch == other.patch;
    const Vec normal = normalised(areas_[seed]);
    const Vec origin = centroid(surface_.triangle(first));
    const Triangle triangle = surface_.triangle(other);
    return dot(normal, areas_[facet]) >= 0.9 * norm(areas_[facet]) - 1e-6 * norm(areas_[seed]) &&
           std::ranges::all_of(triangle, [&](const Vec& corner) {
             return std::abs(dot(corner - origin, normal)) <= 0.02 * norm(corner - origin);
           });
  }

  Region grow(int seed) {
    Region region{{seed}};
    region_of_[seed] = seed;
    for (std::size_t k = 0; k < region.facets.size(); ++k) {
      region.vector_area = region.vector_area + areas_[region.facets[k]];
      for (const auto& [facet, edge] : neighbours_[region.facets[k]]) {
        if (region_of_[facet] >= 0 || !belongs(facet, seed)) continue;
        region_of_[facet] = seed;
        region.facets.push_back(facet);
      }
    }
    return region;
  }

  /// Whether a steep wall lies beneath a point of a region's border. Looking some way down passes
  /// over the slivers and folds that often line a cut.
  [[nodiscard]] bool has_wall_beneath(const Vec& point, const Vec& normal, double depth) const {
    const Vec probe = point - depth * normal;
    const double reach = edge_cosine_ * depth;
    return !walls_.for_each_near(Bounds{probe, probe}.grown(reach), [&](const Wall& wall) {
      return std::abs(dot(normalised(vector_area(wall.triangle)), normal)) > edge_cosine_ ||
             squared_distance(wall.triangle, probe) > square(reach);
    });
  }

  /// Whether a region is no mere strip, and the wall turns sharply away along most of its border.
  [[nodiscard]] bool ends_a_tube(const Region& region) const {
    std::vector<std::pair<Vec, double>> border;
    double length = 0;
    for (const int own : region.facets) {
      for (const auto& [facet, edge] : neighbours_[own]) {
        if (region_of_[facet] == region_of_[own]) continue;
        const Vec& from = surface_.vertices[edge.first];
        const Vec& to = surface_.vertices[edge.second];
        length += border.emplace_back(0.5 * (from + to), norm(to - from)).second;
      }
    }
    const double area = norm(region.vector_area);
    double blunt = area < 1e-3 * square(length) ? length : 0;
    for (auto edge = border.begin(); edge != border.end() && blunt < 0.25 * length; ++edge) {
      if (!has_wall_beneath(edge->first, normalised(region.vector_area), 0.5 * area / length))
        blunt += edge->second;
    }
    return blunt < 0.25 * length;
  }

  [[nodiscard]] bool is_opening(const Region& region) const {
    const Surface::Facet& seed = surface_.facets[region.facets[0]];
    const double area = norm(region.vector_area);
    // A speck of a few triangles is a flaw of the surface.
    if (area < (region.facets.size() < 4 ? 2e-4 : 5e-6) * total_area_) return false;
    const bool is_window = seed.is_cap() && region.facets.size() > 1 && area > 1e-3 * total_area_ &&
                           area < 0.6 * shell_areas_.at(seed.shell);
    return is_window || ends_a_tube(region);
  }

  [[nodiscard]] Opening opening_of(const Region& region) const {
    Opening opening{{}, normalised(region.vector_area), norm(region.vector_area), 0, region.facets};
    const Vec origin = surface_.vertices[surface_.facets[region.facets[0]].corners[0]];
    std::map<int, double> patches;
    for (const int facet : region.facets) {
      const double share = dot(areas_[facet], opening.normal) / opening.area;
      opening.centre =
          opening.centre + share * (centroid(surface_.triangle(surface_.facets[facet])) - origin);
      patches[surface_.facets[facet].patch] += share;
    }
    opening.centre = opening.centre + origin;
    opening.patch = std::ranges::max_element(patches, {}, [](const auto& entry) {
                      return entry.second;
                    })->first;
    return opening;
  }

  const Surface& surface_;
  double edge_cosine_;
  std::vector<Vec> areas_;
  std::map<int, double> shell_areas_;
  double total_area_ = 0;
  BoxTree<Wall> walls_;
  std::vector<std::vector<Neighbour>> neighbours_;
  /// The seed of each facet's region.
  std::vector<int> region_of_;
};

}  // namespace

std::vector<Opening> find_openings(const Surface& surface, int dimension, double edge_cosine) {
  return OpeningFinder(surface, dimension, edge_cosine).find();
}

std::vector<double> patch_areas(const Surface& surface) {
  std::vector<double> areas(surface.patches.size());
  for (const Surface::Facet& facet : surface.facets) {
    if (!facet.is_cap()) areas[facet.patch] += norm(vector_area(surface.triangle(facet)));
  }
  return areas;
}

}  // namespace knmesh
