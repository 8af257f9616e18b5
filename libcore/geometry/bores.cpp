#include "geometry/bores.h"

#include <map>
#include <set>

#include "geometry/repair.h"
#include "geometry/rims.h"
#include "geometry/union_find.h"
#include "geometry/weld.h"

namespace knmesh {
namespace {

/// Two triangles that share an edge. The first goes along it from `from` to `to`.
struct Joint {
  int from;
  int to;
  std::array<int, 2> facets;
};

/// A closed border of a flat face. The first facet of each joint is in that face.
using Border = std::vector<Joint>;

class BoreFinder {
 public:
  explicit BoreFinder(const Surface& surface) : surface_(surface) {
    for (const Surface::Facet& facet : surface.facets)
      areas_.push_back(vector_area(surface.triangle(facet)));
    for_each_edge(edge_uses(surface.facets), [&](std::span<const EdgeUse> edge) {
      if (edge.size() != 2 || edge[0].forward == edge[1].forward) return;
      const int first = edge[0].forward ? 0 : 1;
      joints_.push_back(
          {edge[0].ends.first, edge[0].ends.second, {edge[first].facet, edge[1 - first].facet}});
    });
  }

  [[nodiscard]] std::vector<Bore> find() const {
    std::vector<Border> holes = holes_in_end_faces();
    if (holes.empty()) return {};
    // A tube that ends within the fluid has such a hole too, but not in the outer skin.
    UnionFind pieces = cut_along(holes);
    const std::set<int> skins = outer_skins(pieces);
    std::erase_if(
        holes, [&](const Border& hole) { return !skins.contains(pieces.of(hole[0].facets[0])); });
    pieces = cut_along(holes);

    std::map<int, Bore> bores;
    for (const Border& hole : holes) {
      bores[pieces.of(hole[0].facets[1])].mouths.push_back(
          {triangulate(corners_of(hole), surface_.vertices),
           surface_.facets[hole[0].facets[0]].patch});
    }
    for (int facet = 0; facet < std::ssize(areas_); ++facet) {
      const auto bore = bores.find(pieces.of(facet));
      if (bore != bores.end() && !skins.contains(bore->first)) bore->second.facets.push_back(facet);
    }
    std::vector<Bore> result;
    result.reserve(bores.size());
    for (auto& [piece, bore] : bores) result.push_back(std::move(bore));
    return result;
  }

 private:
  static std::vector<int> corners_of(const Border& border) {
    std::vector<int> corners;
    for (const Joint& joint : border) corners.push_back(joint.from);
    return corners;
  }

  /// The borders of each flat face that has enough triangles to surround a hole.
  [[nodiscard]] std::map<int, std::vector<Border>> flat_faces() const {
    // The cosine of one degree allows for a file in single precision.
    constexpr double kFlat = 0.9998;
    UnionFind faces(areas_.size());
    for (const auto& [from, to, facets] : joints_) {
      if (dot(normalised(areas_[facets[0]]), normalised(areas_[facets[1]])) > kFlat)
        faces.join(facets[0], facets[1]);
    }
    std::vector<Vec> sums(areas_.size());
    std::vector<double> totals(areas_.size());
    std::vector<int> counts(areas_.size());
    for (int facet = 0; facet < std::ssize(areas_); ++facet) {
      const int face = faces.of(facet);
      sums[face] = sums[face] + areas_[facet];
      totals[face] += norm(areas_[facet]);
      counts[face] += surface_.facets[facet].is_cap() ? 0 : 1;
    }
    std::vector<RimEdge> edges;
    std::vector<Joint> joints;
    for (const auto& [from, to, facets] : joints_) {
      for (const Joint& side : {Joint{from, to, facets}, Joint{to, from, {facets[1], facets[0]}}}) {
        const int face = faces.of(side.facets[0]);
        if (face == faces.of(side.facets[1]) || counts[face] < 6 ||
            norm(sums[face]) < kFlat * totals[face])
          continue;
        edges.push_back({side.from, side.to, face, normalised(sums[face])});
        joints.push_back(side);
      }
    }
    drop_open_borders(edges, joints);
    std::map<int, std::vector<Border>> borders;
    for (const std::vector<int>& loop : trace_loops(edges, surface_.vertices)) {
      Border& border = borders[edges[loop[0]].piece].emplace_back();
      for (const int edge : loop) border.push_back(joints[edge]);
    }
    return borders;
  }

  /// A border has a gap where more than two triangles meet, and could not be traced.
  static void drop_open_borders(std::vector<RimEdge>& edges, std::vector<Joint>& joints) {
    std::map<std::pair<int, int>, int> balance;
    for (const RimEdge& edge : edges) {
      ++balance[{edge.piece, edge.from}];
      --balance[{edge.piece, edge.to}];
    }
    std::set<int> open;
    for (const auto& [place, net] : balance) {
      if (net != 0) open.insert(place.first);
    }
    std::size_t kept = 0;
    for (std::size_t k = 0; k < edges.size(); ++k) {
      if (open.contains(edges[k].piece)) continue;
      edges[kept] = edges[k];
      joints[kept++] = joints[k];
    }
    edges.resize(kept);
    joints.resize(kept);
  }

  /// Whether the surface falls away beneath the face along most of a border.
  [[nodiscard]] bool is_convex(const Border& border) const {
    const auto falls = [&](const Joint& joint) {
      const Vec beyond = centroid(surface_.triangle(surface_.facets[joint.facets[1]]));
      return dot(beyond - surface_.vertices[joint.from], areas_[joint.facets[0]]) < 0;
    };
    return 2 * std::ranges::count_if(border, falls) > std::ssize(border);
  }

  /// The inner borders of flat faces, where the surface falls away on both sides of the face.
  [[nodiscard]] std::vector<Border> holes_in_end_faces() const {
    const auto is_inner = [&](const Border& border) {
      std::vector<Vec> polygon;
      for (const int corner : corners_of(border)) polygon.push_back(surface_.vertices[corner]);
      return dot(vector_area(polygon), areas_[border[0].facets[0]]) < 0;
    };
    std::vector<Border> holes;
    for (const auto& [face, borders] : flat_faces()) {
      if (std::ranges::any_of(borders, [&](const Border& border) {
            return !is_inner(border) && !is_convex(border);
          }))
        continue;
      std::ranges::copy_if(borders, std::back_inserter(holes), [&](const Border& border) {
        return is_inner(border) && is_convex(border);
      });
    }
    return holes;
  }

  [[nodiscard]] UnionFind cut_along(const std::vector<Border>& holes) const {
    std::set<std::pair<int, int>> cuts;
    for (const Border& hole : holes) {
      for (const Joint& joint : hole) cuts.insert(std::minmax(joint.from, joint.to));
    }
    UnionFind pieces(areas_.size());
    for (const auto& [from, to, facets] : joints_) {
      if (!cuts.contains({from, to})) pieces.join(facets[0], facets[1]);
    }
    return pieces;
  }

  /// The largest piece of each shell.
  [[nodiscard]] std::set<int> outer_skins(UnionFind& pieces) const {
    std::map<int, Bounds> boxes;
    for (int facet = 0; facet < std::ssize(areas_); ++facet)
      boxes[pieces.of(facet)].add(bounds_of(surface_.triangle(surface_.facets[facet])));
    std::map<int, std::pair<double, int>> largest;
    for (const auto& [piece, box] : boxes) {
      auto& best = largest[surface_.facets[piece].shell];
      best = std::max(best, {norm(box.extent()), piece});
    }
    std::set<int> skins;
    for (const auto& [shell, best] : largest) skins.insert(best.second);
    return skins;
  }

  const Surface& surface_;
  std::vector<Vec> areas_;
  std::vector<Joint> joints_;
};

}  // namespace

std::vector<Bore> find_bores(const Surface& surface) { return BoreFinder(surface).find(); }

Surface bore_surface(const Surface& surface, const std::vector<Bore>& bores) {
  TriangleSoup soup{surface.vertices, {}, surface.patches};
  const auto add = [&](const Surface::Facet& facet) {
    if (!facet.is_cap()) soup.facets.push_back({facet.corners, facet.patch});
  };
  Bounds fluid;
  for (const Bore& bore : bores) {
    for (const int facet : bore.facets) {
      add(surface.facets[facet]);
      fluid.add(bounds_of(surface.triangle(surface.facets[facet])));
    }
  }
  std::map<int, Bounds> shells;
  for (const Surface::Facet& facet : surface.facets)
    shells[facet.shell].add(bounds_of(surface.triangle(facet)));
  for (const Bore& bore : bores) shells.erase(surface.facets[bore.facets[0]].shell);
  for (const Surface::Facet& facet : surface.facets) {
    if (shells.contains(facet.shell) && facet.shell > 0 && fluid.holds(shells[facet.shell]))
      add(facet);
  }
  Surface result = close_surface(soup, "the bore");
  result.vertices.insert(result.vertices.end(), surface.vertices.begin(), surface.vertices.end());
  result.repairs = surface.repairs;
  result.repairs.is_bore = true;
  result.is_new = false;
  return result;
}

}  // namespace knmesh
