#include "geometry/rims.h"

#include <map>
#include <numbers>

#include "geometry/box_tree.h"
#include "geometry/triangle.h"
#include "geometry/union_find.h"

namespace knmesh {
namespace {

/// The angle at the end of one edge, across the gap beside it, to an edge that leaves there.
double gap_angle(const RimEdge& arriving, const RimEdge& leaving, std::span<const Vec> vertices) {
  const Vec back = vertices[arriving.from] - vertices[arriving.to];
  const Vec on = vertices[leaving.to] - vertices[arriving.to];
  const double angle = std::atan2(dot(cross(back, on), arriving.normal), dot(back, on));
  return angle < 0 ? angle + 2 * std::numbers::pi : angle;
}

class Stitcher {
 public:
  Stitcher(std::span<const RimEdge> edges, std::span<const Vec> vertices, double tolerance,
           double widest)
      : edges_(edges), vertices_(vertices), tolerance_(tolerance), merged_(vertices.size()) {
    std::map<std::pair<int, int>, int> uses;
    for (const RimEdge& edge : edges) ++uses[std::minmax(edge.from, edge.to)];
    std::vector<FreeEdge> free;
    for (const std::vector<int>& numbers : trace_loops(edges, vertices)) {
      Bounds whole;
      for (const int number : numbers) {
        const RimEdge& edge = edges[number];
        const std::array ends{vertices[edge.from], vertices[edge.to]};
        whole.add(ends[0]);
        if (uses[std::minmax(edge.from, edge.to)] == 1)
          free.push_back({ends, number, static_cast<int>(loops_.size())});
      }
      loops_.push_back({std::max(std::min(0.1 * norm(whole.extent()), widest), tolerance),
                        edges[numbers[0]].piece});
    }
    tree_ = BoxTree(free);
  }

  std::vector<std::vector<int>> paths() {
    std::vector<Match> matches;
    for (const FreeEdge& edge : tree_.items()) {
      const double length = norm(edge.ends[1] - edge.ends[0]);
      loops_[edge.loop].length += length;
      const bool first = match(edges_[edge.number].from, edge.loop, matches);
      const bool second = match(edges_[edge.number].to, edge.loop, matches);
      if (first && second) loops_[edge.loop].matched += length;
    }
    // For each edge, the vertices that go into it, and where.
    std::vector<std::vector<std::pair<double, int>>> inserted(edges_.size());
    for (const Match& found : matches) {
      if (found.gap > tolerance_ && !loops_[found.loop].is_cracked() &&
          !loops_[found.edge->loop].is_cracked())
        continue;
      const auto& [a, b] = found.edge->ends;
      const RimEdge& edge = edges_[found.edge->number];
      const double share = nearest_fraction(a, b, vertices_[found.vertex]);
      if (std::min(share, 1 - share) * norm(b - a) <= 2 * found.gap + tolerance_) {
        merged_.join(found.vertex, share < 0.5 ? edge.from : edge.to);
      } else {
        inserted[found.edge->number].emplace_back(share, found.vertex);
      }
    }
    std::vector<std::vector<int>> result(edges_.size());
    for (std::size_t k = 0; k < edges_.size(); ++k) {
      inserted[k].insert(inserted[k].end(), {{0, edges_[k].from}, {1, edges_[k].to}});
      std::ranges::sort(inserted[k]);
      for (const auto& [share, vertex] : inserted[k]) {
        if (result[k].empty() || result[k].back() != merged_.of(vertex))
          result[k].push_back(merged_.of(vertex));
      }
    }
    return result;
  }

 private:
  /// An edge that no other lies on.
  struct FreeEdge {
    std::array<Vec, 2> ends;
    int number;
    int loop;

    [[nodiscard]] Bounds bounds() const { return bounds_of(ends); }
  };

  struct Loop {
    double reach;
    int piece;
    /// Of its free edges, and of those that run along other loops.
    double length = 0;
    double matched = 0;

    /// Two openings that merely pass each other are not.
    [[nodiscard]] bool is_cracked() const { return matched > 0.3 * length; }
  };

  struct Match {
    int vertex;
    int loop;
    const FreeEdge* edge;
    double gap;
  };

  /// Whether a piece's own surface, and no crack, lies between a point of one rim and another rim.
  [[nodiscard]] bool lies_across_strip(const Vec& point, int loop, const FreeEdge& edge) const {
    const RimEdge& rim = edges_[edge.number];
    const auto& [a, b] = edge.ends;
    const Vec across = normalised(point - a - nearest_fraction(a, b, point) * (b - a));
    return rim.piece == loops_[loop].piece && dot(across, normalised(cross(rim.normal, b - a))) > 0;
  }

  /// Appends the nearest edge of each other loop within reach, and returns whether there is any.
  bool match(int vertex, int loop, std::vector<Match>& matches) const {
    const Vec& point = vertices_[vertex];
    const auto known = std::ssize(matches);
    tree_.for_each_near(Bounds{point, point}.grown(loops_[loop].reach), [&](const FreeEdge& edge) {
      if (edge.loop == loop) return true;
      const double gap = std::sqrt(squared_distance(edge.ends[0], edge.ends[1], point));
      if (gap > std::min(loops_[loop].reach, loops_[edge.loop].reach)) return true;
      if (gap > tolerance_ && lies_across_strip(point, loop, edge)) return true;
      const auto same = std::find_if(matches.begin() + known, matches.end(),
                                     [&](const Match& m) { return m.edge->loop == edge.loop; });
      if (same == matches.end()) {
        matches.push_back({vertex, loop, &edge, gap});
      } else if (gap < same->gap) {
        *same = {vertex, loop, &edge, gap};
      }
      return true;
    });
    return std::ssize(matches) > known;
  }

  std::span<const RimEdge> edges_;
  std::span<const Vec> vertices_;
  double tolerance_;
  UnionFind merged_;
  std::vector<Loop> loops_;
  BoxTree<FreeEdge> tree_;
};

}  // namespace

std::vector<std::vector<int>> trace_loops(std::span<const RimEdge> edges,
                                          std::span<const Vec> vertices) {
  // The edges that are still to be walked, by their piece and their first vertex.
  std::multimap<std::pair<int, int>, int> waiting;
  for (int k = 0; k < std::ssize(edges); ++k)
    waiting.emplace(std::pair(edges[k].piece, edges[k].from), k);
  std::vector<std::vector<int>> loops;
  std::vector<int> path;
  std::vector<int> place_on_path(vertices.size(), -1);
  for (auto next = waiting.begin(); next != waiting.end();) {
    const RimEdge& edge = edges[next->second];
    place_on_path[edge.from] = static_cast<int>(path.size());
    path.push_back(next->second);
    waiting.erase(next);
    if (const int place = place_on_path[edge.to]; place >= 0) {
      for (const int k : loops.emplace_back(path.begin() + place, path.end()))
        place_on_path[edges[k].from] = -1;
      path.resize(place);
    }
    const auto [first, last] = waiting.equal_range({edge.piece, edge.to});
    next = path.empty() ? waiting.begin()
                        : std::min_element(first, last, [&](const auto& a, const auto& b) {
                            return gap_angle(edge, edges[a.second], vertices) <
                                   gap_angle(edge, edges[b.second], vertices);
                          });
  }
  return loops;
}

std::vector<std::vector<int>> stitch(std::span<const RimEdge> edges, std::span<const Vec> vertices,
                                     double tolerance, double widest) {
  return Stitcher(edges, vertices, tolerance, widest).paths();
}

}  // namespace knmesh
