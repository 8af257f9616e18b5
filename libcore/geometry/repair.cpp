#include "geometry/repair.h"

#include <map>

#include "base/error.h"
#include "geometry/rims.h"
#include "geometry/shells.h"
#include "geometry/union_find.h"
#include "geometry/weld.h"

namespace knmesh {
namespace {

/// The widest crack, as a share of the part's size.
constexpr double kWidestCrack = 0.01;

/// A step of the path that stands for a rim edge.
struct Stretch {
  /// In rising order.
  std::pair<int, int> ends;
  int edge;
  bool forward;
};

/// A piece is held together by edges of exactly two triangles, and has the number of one of them.
/// A shell is made of pieces, and has the number of one of those.
class Repair {
 public:
  explicit Repair(const TriangleSoup& soup)
      : mesh_(weld(soup)),
        pieces_(mesh_.facets.size()),
        flipped_(pieces_.size()),
        one_sided_(pieces_.size()) {
    const std::vector<EdgeUse> uses = edge_uses(mesh_.facets);
    UnionFind groups(pieces_.size());
    for_each_edge(uses, [&](std::span<const EdgeUse> edge) {
      if (edge.size() == 2)
        groups.join(edge[0].facet, edge[1].facet, edge[0].forward == edge[1].forward);
    });
    orient_pieces(groups);
    drop_pieces(uses);
    find_rims(uses);
  }

  Surface surface() {
    const std::vector<std::vector<int>> paths =
        stitch(rims_, mesh_.vertices, mesh_.tolerance,
               kWidestCrack * norm(bounds_of(mesh_.vertices).extent()));
    const std::vector<Stretch> stretches = stretches_of(paths);
    UnionFind shells = join_pieces(stretches);
    Surface result{mesh_.vertices, {}, {}, true, mesh_.repairs};
    std::vector<Facing> facings;
    for (int k = 0; k < std::ssize(pieces_); ++k) {
      if (pieces_[k] == kDropped) continue;
      auto [corners, patch, two_sided] = mesh_.facets[k];
      const bool flipped = flipped_[k] != shells.is_flipped(pieces_[k]);
      if (flipped) std::swap(corners[1], corners[2]);
      result.facets.push_back({corners, shells.of(pieces_[k]) + 1, patch});
      facings.push_back(two_sided ? Facing::kBoth : flipped ? Facing::kFlipped : Facing::kAsGiven);
    }
    std::vector<RimEdge> open = open_edges(stretches, shells);
    const std::vector<bool> sheets = drawn_as_sheets(open, shells);
    // The back of such a sheet is its cap.
    for (std::size_t k = 0; k < facings.size(); ++k) {
      const auto [corners, shell, patch] = result.facets[k];
      if (sheets[shell - 1])
        result.facets.push_back({{corners[0], corners[2], corners[1]}, shell, Surface::kCrack});
    }
    std::erase_if(open, [&](const RimEdge& edge) { return sheets[edge.piece]; });
    fill_cracks(paths, shells, sheets, result);
    fill_holes(open, result);
    finish_shells(facings, result);
    return result;
  }

 private:
  static constexpr int kDropped = -1;

  /// Each piece faces as most of its area does in the file.
  void orient_pieces(UnionFind& groups) {
    std::vector<double> agreement(pieces_.size());
    for (int k = 0; k < std::ssize(pieces_); ++k) {
      pieces_[k] = groups.of(k);
      if (mesh_.facets[k].two_sided) continue;
      one_sided_[pieces_[k]] = true;
      agreement[pieces_[k]] +=
          (groups.is_flipped(k) ? -1 : 1) * norm(vector_area(mesh_.triangle(k)));
    }
    for (int k = 0; k < std::ssize(pieces_); ++k)
      flipped_[k] = groups.is_flipped(k) != (agreement[pieces_[k]] < 0);
  }

  [[nodiscard]] bool is_sliver(int facet) const {
    const Triangle t = mesh_.triangle(facet);
    const double longest = std::max({norm(t[1] - t[0]), norm(t[2] - t[1]), norm(t[0] - t[2])});
    return 2 * norm(vector_area(t)) <= mesh_.tolerance * longest;
  }

  /// Drops the pieces without an area, and those where two parts touch: each part has the same
  /// face there, and the two face opposite ways.
  void drop_pieces(const std::vector<EdgeUse>& uses) {
    std::vector<bool> has_area(pieces_.size());
    std::vector<bool> is_wall = one_sided_;
    std::vector<bool> touches(pieces_.size());
    for (int k = 0; k < std::ssize(pieces_); ++k) {
      if (!has_area[pieces_[k]] && !is_sliver(k)) has_area[pieces_[k]] = true;
    }
    for_each_edge(uses, [&](std::span<const EdgeUse> edge) {
      if (edge.size() == 2) return;
      const auto one_sided = std::ranges::count_if(
          edge, [&](const EdgeUse& use) { return !mesh_.facets[use.facet].two_sided; });
      for (const EdgeUse& use : edge)
        (one_sided > 1 ? touches : is_wall)[pieces_[use.facet]] = true;
    });
    for (int& piece : pieces_) {
      if (has_area[piece] && (is_wall[piece] || !touches[piece])) continue;
      ++(has_area[piece] ? mesh_.repairs.repeated : mesh_.repairs.degenerate);
      piece = kDropped;
    }
  }

  /// A piece ends at an edge that more of its triangles go along than come back.
  void find_rims(const std::vector<EdgeUse>& uses) {
    std::vector<std::array<int, 3>> sides;
    for_each_edge(uses, [&](std::span<const EdgeUse> edge) {
      sides.clear();
      for (const auto& [ends, facet, forward] : edge)
        sides.push_back({pieces_[facet], forward != flipped_[facet] ? 1 : -1, facet});
      std::ranges::sort(sides);
      for (auto side = sides.begin(); side != sides.end();) {
        const auto [piece, first_sense, first_facet] = *side;
        int net = 0;
        for (; side != sides.end() && (*side)[0] == piece; ++side) net += (*side)[1];
        if (net == 0 || piece == kDropped) continue;
        const int facet = net < 0 ? first_facet : side[-1][2];
        const Vec normal = normalised(vector_area(mesh_.triangle(facet)));
        const auto [low, high] = edge[0].ends;
        rims_.insert(rims_.end(), std::abs(net),
                     {net > 0 ? low : high, net > 0 ? high : low, piece,
                      flipped_[facet] ? -1 * normal : normal});
      }
    });
  }

  static std::vector<Stretch> stretches_of(const std::vector<std::vector<int>>& paths) {
    std::vector<Stretch> stretches;
    for (int edge = 0; edge < std::ssize(paths); ++edge) {
      const std::vector<int>& path = paths[edge];
      for (std::size_t k = 1; k < path.size(); ++k)
        stretches.push_back({std::minmax(path[k - 1], path[k]), edge, path[k - 1] < path[k]});
    }
    std::ranges::stable_sort(stretches, {}, &Stretch::ends);
    return stretches;
  }

  /// Pairs up the rims on one edge: first those of one-sided pieces, among them those that face
  /// alike, and among those the smoothest.
  [[nodiscard]] std::vector<std::array<Stretch, 2>> pairs_of(std::span<const Stretch> edge) const {
    // No real surface has more sides on one edge, and a search among many would take long.
    edge = edge.first(std::min<std::size_t>(edge.size(), 16));
    std::vector<Stretch> sides(edge.begin(), edge.end());
    std::vector<std::array<Stretch, 2>> pairs;
    while (sides.size() > 1) {
      std::tuple<int, bool, double, int, int> best{0, false, -2, 0, 1};
      for (int a = 0; a < std::ssize(sides); ++a) {
        for (int b = a + 1; b < std::ssize(sides); ++b) {
          const bool alike = sides[a].forward != sides[b].forward;
          const double cosine = dot(rims_[sides[a].edge].normal, rims_[sides[b].edge].normal);
          const auto one_sided = [&](int side) {
            return one_sided_[rims_[sides[side].edge].piece] ? 1 : 0;
          };
          best =
              std::max(best, {one_sided(a) + one_sided(b), alike, alike ? cosine : -cosine, a, b});
        }
      }
      const auto [one_sided, alike, smoothness, a, b] = best;
      pairs.push_back({sides[a], sides[b]});
      sides.erase(sides.begin() + b);
      sides.erase(sides.begin() + a);
    }
    return pairs;
  }

  /// Pieces that share a rim are turned to face alike, those with the longest rim first.
  [[nodiscard]] UnionFind join_pieces(const std::vector<Stretch>& stretches) const {
    std::map<std::pair<int, int>, double> agreements;
    for_each_edge(stretches, [&](std::span<const Stretch> edge) {
      const auto [from, to] = edge[0].ends;
      const double length = norm(mesh_.vertices[to] - mesh_.vertices[from]);
      for (const auto& [a, b] : pairs_of(edge)) {
        agreements[std::minmax(rims_[a.edge].piece, rims_[b.edge].piece)] +=
            a.forward != b.forward ? length : -length;
      }
    });
    std::vector<std::pair<std::pair<int, int>, double>> seams(agreements.begin(), agreements.end());
    std::ranges::stable_sort(seams, {}, [](const auto& seam) { return -std::abs(seam.second); });
    UnionFind shells(pieces_.size());
    for (const auto& [pieces, agreement] : seams)
      shells.join(pieces.first, pieces.second, agreement < 0);
    return shells;
  }

  /// For each shell, whether it is open and has both its sides in a file that mostly has one.
  [[nodiscard]] std::vector<bool> drawn_as_sheets(const std::vector<RimEdge>& open,
                                                  UnionFind& shells) const {
    std::vector<bool> sheets(pieces_.size());
    if (2 * std::ranges::count_if(mesh_.facets, &WeldedMesh::Facet::two_sided) >
        std::ssize(pieces_))
      return sheets;
    for (const RimEdge& edge : open) sheets[edge.piece] = true;
    for (int piece = 0; piece < std::ssize(pieces_); ++piece) {
      if (one_sided_[piece]) sheets[shells.of(piece)] = false;
    }
    return sheets;
  }

  /// Spans the strip between each rim edge and its path.
  void fill_cracks(const std::vector<std::vector<int>>& paths, UnionFind& shells,
                   const std::vector<bool>& sheets, Surface& result) const {
    for (std::size_t k = 0; k < rims_.size(); ++k) {
      const RimEdge& edge = rims_[k];
      if (sheets[shells.of(edge.piece)]) continue;
      std::vector<int> strip = paths[k];
      strip.push_back(edge.to);
      const std::size_t known = result.facets.size();
      for (std::size_t corner = 1; corner < strip.size(); ++corner) {
        Corners corners{edge.from, strip[corner - 1], strip[corner]};
        if (corners[0] == corners[1] || corners[1] == corners[2] || corners[2] == corners[0])
          continue;
        if (shells.is_flipped(edge.piece)) std::swap(corners[1], corners[2]);
        result.facets.push_back({corners, shells.of(edge.piece) + 1, Surface::kCrack});
      }
      if (result.facets.size() > known) ++result.repairs.stitched;
    }
  }

  /// The stretches of each shell that no other cancels.
  [[nodiscard]] std::vector<RimEdge> open_edges(const std::vector<Stretch>& stretches,
                                                UnionFind& shells) const {
    std::vector<RimEdge> open;
    for_each_edge(stretches, [&](std::span<const Stretch> edge) {
      const auto known = std::ssize(open);
      for (const auto& [ends, number, forward] : edge) {
        const RimEdge& rim = rims_[number];
        const bool flipped = shells.is_flipped(rim.piece);
        RimEdge next{ends.first, ends.second, shells.of(rim.piece),
                     flipped ? -1 * rim.normal : rim.normal};
        if (forward == flipped) std::swap(next.from, next.to);
        const auto opposite = std::find_if(open.begin() + known, open.end(), [&](const RimEdge& e) {
          return e.piece == next.piece && e.from == next.to;
        });
        if (opposite == open.end()) {
          open.push_back(next);
        } else {
          open.erase(opposite);
        }
      }
    });
    return open;
  }

  void fill_holes(const std::vector<RimEdge>& open, Surface& result) const {
    int last_hole = Surface::kCrack;
    for (const std::vector<int>& edges : trace_loops(open, mesh_.vertices)) {
      std::vector<int> loop;
      double length = 0;
      for (const int edge : edges) {
        loop.push_back(open[edge].from);
        length += norm(mesh_.vertices[open[edge].to] - mesh_.vertices[loop.back()]);
      }
      // The cap goes round against the rim.
      std::ranges::reverse(loop);
      const std::vector<Corners> cap = triangulate(loop, mesh_.vertices);
      double area = 0;
      for (const Corners& corners : cap)
        area += norm(vector_area(triangle_of(corners, mesh_.vertices)));
      const bool is_crack = area <= mesh_.tolerance * length;
      if (is_crack) result.repairs.stitched += static_cast<int>(loop.size());
      const int patch = is_crack ? Surface::kCrack : --last_hole;
      for (const Corners& corners : cap)
        result.facets.push_back({corners, open[edges[0]].piece + 1, patch});
    }
  }

  WeldedMesh mesh_;
  /// For each facet: its piece, and whether it faces against that.
  std::vector<int> pieces_;
  std::vector<bool> flipped_;
  /// For each piece, whether any of its facets is.
  std::vector<bool> one_sided_;
  std::vector<RimEdge> rims_;
};

/// Repairs a range of a soup's facets by itself, and adds its shells to a surface.
void add_shells(const TriangleSoup& soup, std::span<const TriangleSoup::Facet> facets,
                Surface& surface) {
  if (facets.empty()) return;
  TriangleSoup own{.vertices = {}, .facets = {}, .patches = soup.patches};
  for (TriangleSoup::Facet facet : facets) {
    for (int& corner : facet.corners) {
      own.vertices.push_back(soup.vertices[corner]);
      corner = static_cast<int>(own.vertices.size()) - 1;
    }
    own.facets.push_back(facet);
  }
  const Surface part = Repair(own).surface();
  int shells = 0;
  int last_hole = Surface::kCrack;
  for (const Surface::Facet& facet : surface.facets) {
    shells = std::max(shells, std::abs(facet.shell));
    last_hole = std::min(last_hole, facet.patch);
  }
  for (Surface::Facet facet : part.facets) {
    for (int& corner : facet.corners) corner += static_cast<int>(surface.vertices.size());
    facet.shell += facet.shell > 0 ? shells : -shells;
    if (facet.patch < Surface::kCrack) facet.patch += last_hole - Surface::kCrack;
    surface.facets.push_back(facet);
  }
  surface.vertices.insert(surface.vertices.end(), part.vertices.begin(), part.vertices.end());
  surface.oriented = true;
  for (int Repairs::*count :
       {&Repairs::degenerate, &Repairs::repeated, &Repairs::flipped, &Repairs::stitched})
    surface.repairs.*count += part.repairs.*count;
}

}  // namespace

Surface close_surface(const TriangleSoup& soup, const std::string& origin) {
  if (soup.facets.empty()) throw InputError("{} has no triangles", origin);
  Surface surface = soup.solid_ends.empty() ? Repair(soup).surface() : Surface();
  for (std::size_t k = 0; k <= soup.solid_ends.size() && !soup.solid_ends.empty(); ++k) {
    const std::size_t begin = k == 0 ? 0 : soup.solid_ends[k - 1];
    const std::size_t end = k < soup.solid_ends.size() ? soup.solid_ends[k] : soup.facets.size();
    add_shells(soup, std::span(soup.facets).subspan(begin, end - begin), surface);
  }
  if (surface.facets.empty()) throw InputError("{} has no triangles with an area", origin);
  surface.patches = soup.patches;
  surface.is_new = true;
  return surface;
}

}  // namespace knmesh
