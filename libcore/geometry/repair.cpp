#include "geometry/repair.h"

#include <map>
#include <numeric>
#include <span>
#include <tuple>

#include "base/error.h"
#include "base/text.h"
#include "geometry/triangle.h"

namespace knmesh {
namespace {

using Corners = std::array<int, 3>;
using Ends = std::pair<int, int>;

/// A unit vector along which no drawn part is flat, so that sorting by it keeps near points near.
constexpr Vec kSweep{0.7236067977, 0.5257311121, 0.4472135955};

class Groups {
 public:
  explicit Groups(std::size_t count) : parents_(count) {
    std::iota(parents_.begin(), parents_.end(), 0);
  }

  int of(int item) {
    while (parents_[item] != item) item = parents_[item] = parents_[parents_[item]];
    return item;
  }

  void join(int a, int b) { parents_[of(a)] = of(b); }

 private:
  std::vector<int> parents_;
};

/// Calls `visit` on each run of neighbouring items with the same key.
template <typename Item, typename Key, typename Visit>
void for_each_run(const std::vector<Item>& items, Key&& key, Visit&& visit) {
  for (auto first = items.begin(); first != items.end();) {
    const auto last = std::find_if(first, items.end(),
                                   [&](const Item& item) { return key(item) != key(*first); });
    visit(std::span<const Item>(first, last));
    first = last;
  }
}

/// A distinct triangle, with its corners in rising order.
struct Piece {
  Corners corners;
  /// How many more of its copies go round in that order than against it.
  int turn;
  int shell = 0;
};

struct Edge {
  Ends ends;
  int piece;
  /// Whether the piece goes from the first end to the second.
  bool forward;
};

class Repair {
 public:
  Repair(const std::vector<Vec>& corners, std::string origin) : origin_(std::move(origin)) {
    const Bounds bounds = bounds_of(corners);
    // The second term is the rounding of single precision, for a part far from its origin.
    tolerance_ = 1e-6 * norm(bounds.extent()) + 1e-7 * norm(bounds.middle());
    collect_pieces(weld(corners));
    list_edges();
    close_open_patches(number_closed_patches());
  }

  Surface surface() {
    const std::map<int, int> signs = shell_signs();
    Surface result;
    std::vector<int> numbers(vertices_.size(), -1);
    for (Piece piece : pieces_) {
      if (piece.shell == 0) continue;
      for (int& corner : piece.corners) {
        if (numbers[corner] < 0) {
          numbers[corner] = static_cast<int>(result.vertices.size());
          result.vertices.push_back(vertices_[corner]);
        }
        corner = numbers[corner];
      }
      result.facets.push_back({piece.corners, piece.shell * signs.at(piece.shell)});
    }
    if (result.facets.empty())
      throw InputError("{} has no triangles that enclose a volume", origin_);
    return result;
  }

 private:
  /// The vertex of each corner. Vertices are numbered along `kSweep`.
  std::vector<int> weld(const std::vector<Vec>& corners) {
    std::vector<std::pair<double, int>> order(corners.size());
    for (int k = 0; k < std::ssize(corners); ++k) order[k] = {dot(corners[k], kSweep), k};
    std::sort(order.begin(), order.end());
    std::vector<int> numbers(corners.size());
    for (const auto& [height, corner] : order) {
      auto match = static_cast<int>(vertices_.size());
      for (int k = match - 1; k >= 0 && dot(vertices_[k], kSweep) >= height - tolerance_; --k) {
        if (norm(vertices_[k] - corners[corner]) > tolerance_) continue;
        match = k;
        break;
      }
      if (match == std::ssize(vertices_)) vertices_.push_back(corners[corner]);
      numbers[corner] = match;
    }
    return numbers;
  }

  void collect_pieces(const std::vector<int>& numbers) {
    std::vector<Piece> all;
    for (std::size_t k = 0; k < numbers.size(); k += 3) {
      Corners c{numbers[k], numbers[k + 1], numbers[k + 2]};
      const int rises = (c[0] < c[1] ? 1 : 0) + (c[1] < c[2] ? 1 : 0) + (c[2] < c[0] ? 1 : 0);
      std::sort(c.begin(), c.end());
      if (c[0] != c[1] && c[1] != c[2]) all.push_back({c, rises == 2 ? 1 : -1});
    }
    std::sort(all.begin(), all.end(),
              [](const Piece& a, const Piece& b) { return a.corners < b.corners; });
    for (const Piece& piece : all) {
      if (pieces_.empty() || pieces_.back().corners != piece.corners)
        pieces_.push_back({piece.corners, 0});
      pieces_.back().turn += piece.turn;
    }
  }

  void list_edges() {
    for (int k = 0; k < std::ssize(pieces_); ++k) {
      const auto [a, b, c] = pieces_[k].corners;
      const bool rising = pieces_[k].turn >= 0;
      edges_.insert(edges_.end(), {{{a, b}, k, rising}, {{b, c}, k, rising}, {{a, c}, k, !rising}});
    }
    std::sort(edges_.begin(), edges_.end(),
              [](const Edge& a, const Edge& b) { return a.ends < b.ends; });
  }

  template <typename Visit>
  void for_each_edge(Visit&& visit) const {
    for_each_run(
        edges_, [](const Edge& edge) { return edge.ends; }, visit);
  }

  /// A patch is held together by edges of exactly two triangles. Each closed one becomes a shell.
  /// Returns which of the other pieces are to be kept.
  std::vector<bool> number_closed_patches() {
    Groups patches(pieces_.size());
    for_each_edge([&](std::span<const Edge> uses) {
      if (uses.size() == 2) patches.join(uses[0].piece, uses[1].piece);
    });
    std::vector<bool> open(pieces_.size());
    // Where two parts touch, each has the same face, and the two face opposite ways.
    std::vector<bool> between_parts(pieces_.size(), true);
    for_each_edge([&](std::span<const Edge> uses) {
      if (uses.size() == 2) return;
      std::map<int, int> counts;
      for (const Edge& use : uses) ++counts[patches.of(use.piece)];
      for (const auto& [patch, count] : counts) {
        if (count % 2 != 0) open[patch] = true;
        if (uses.size() == 1) between_parts[patch] = false;
      }
    });
    for (int k = 0; k < std::ssize(pieces_); ++k) {
      if (pieces_[k].turn != 0) between_parts[patches.of(k)] = false;
    }
    std::vector<bool> kept(pieces_.size());
    for (int k = 0; k < std::ssize(pieces_); ++k) {
      const int patch = patches.of(k);
      if (!open[patch]) pieces_[k].shell = patch + 1;
      kept[k] = open[patch] && !between_parts[patch] && !is_flat(pieces_[k]);
    }
    return kept;
  }

  [[nodiscard]] bool is_flat(const Piece& piece) const {
    for (int k = 0; k < 3; ++k) {
      if (lies_on({piece.corners[(k + 1) % 3], piece.corners[(k + 2) % 3]}, piece.corners[k]))
        return true;
    }
    return false;
  }

  [[nodiscard]] bool lies_on(const Ends& ends, int vertex) const {
    return squared_distance(vertices_[ends.first], vertices_[ends.second], vertices_[vertex]) <=
           square(tolerance_);
  }

  /// The open patches must close each other. Those that touch become one shell.
  void close_open_patches(const std::vector<bool>& kept) {
    Groups touching(vertices_.size());
    std::vector<Ends> loose;
    for_each_edge([&](std::span<const Edge> uses) {
      const auto count =
          std::count_if(uses.begin(), uses.end(), [&](const Edge& use) { return kept[use.piece]; });
      if (count > 0) touching.join(uses[0].ends.first, uses[0].ends.second);
      if (count % 2 != 0) loose.push_back(uses[0].ends);
    });
    require_none(unmatched(loose, touching));
    for (std::size_t k = 0; k < pieces_.size(); ++k) {
      if (kept[k])
        pieces_[k].shell =
            static_cast<int>(pieces_.size()) + 1 + touching.of(pieces_[k].corners[0]);
    }
  }

  /// What is left of `loose` once its edges are cut at T-junctions, and equal parts cancel.
  std::vector<Ends> unmatched(const std::vector<Ends>& loose, Groups& touching) const {
    std::vector<int> ends;
    for (const auto& [a, b] : loose) ends.insert(ends.end(), {a, b});
    std::sort(ends.begin(), ends.end());
    ends.erase(std::unique(ends.begin(), ends.end()), ends.end());
    std::vector<Ends> parts;
    for (const Ends& edge : loose) {
      int from = edge.first;
      for (auto at = std::upper_bound(ends.begin(), ends.end(), from); from != edge.second; ++at) {
        if (*at != edge.second && !lies_on(edge, *at)) continue;
        touching.join(from, *at);
        parts.emplace_back(std::exchange(from, *at), *at);
      }
    }
    std::sort(parts.begin(), parts.end());
    std::vector<Ends> left;
    for_each_run(parts, std::identity(), [&](std::span<const Ends> copies) {
      if (copies.size() % 2 != 0) left.push_back(copies[0]);
    });
    return left;
  }

  void require_none(const std::vector<Ends>& rim) const {
    if (rim.empty()) return;
    throw InputError(
        "{} is not a closed surface: it has a hole or a loose sheet, with {} open edges. One runs "
        "from {} to {}, "
        "in the file's own coordinates. Fill the holes, or export the part as a solid",
        origin_, rim.size(), format_point(vertices_[rim[0].first], 3),
        format_point(vertices_[rim[0].second], 3));
  }

  /// 1 for each solid shell, and -1 for each cavity.
  [[nodiscard]] std::map<int, int> shell_signs() const {
    struct Shell {
      Bounds bounds;
      /// Signed by the way that the triangles face. It is 0 if they disagree.
      double volume = 0;
    };
    std::map<int, Shell> shells;
    for (const auto& [corners, turn, number] : pieces_) {
      if (number == 0) continue;
      Shell& shell = shells[number];
      const Triangle t{vertices_[corners[0]], vertices_[corners[1]], vertices_[corners[2]]};
      for (const Vec& corner : t) shell.bounds.add(corner);
      shell.volume +=
          (turn >= 0 ? 1 : -1) * dot(t[0] - vertices_[0], cross(t[1] - t[0], t[2] - t[0]));
    }
    for_each_edge([&](std::span<const Edge> uses) {
      const int number = pieces_[uses[0].piece].shell;
      if (number != 0 && uses.size() == 2 && uses[0].forward == uses[1].forward)
        shells[number].volume = 0;
    });
    std::array<std::vector<Bounds>, 2> by_facing;
    for (const auto& [number, shell] : shells) {
      if (shell.volume != 0) by_facing[shell.volume > 0 ? 1 : 0].push_back(shell.bounds);
    }
    std::map<int, int> signs;
    for (const auto& [number, shell] : shells) {
      const std::vector<Bounds>& others = by_facing[shell.volume > 0 ? 0 : 1];
      const auto encloses = [&inner = shell.bounds](const Bounds& outer) {
        const Vec below = inner.low - outer.low;
        const Vec above = outer.high - inner.high;
        return std::min({below[0], below[1], below[2], above[0], above[1], above[2]}) > 0;
      };
      signs[number] =
          shell.volume != 0 && std::any_of(others.begin(), others.end(), encloses) ? -1 : 1;
    }
    return signs;
  }

  std::string origin_;
  double tolerance_ = 0;
  std::vector<Vec> vertices_;
  std::vector<Piece> pieces_;
  std::vector<Edge> edges_;
};

}  // namespace

Surface close_surface(const std::vector<Vec>& corners, const std::string& origin) {
  if (corners.empty()) throw InputError("{} has no triangles", origin);
  for (const Vec& corner : corners) {
    if (!std::isfinite(dot(corner, corner)))
      throw InputError("{} has a coordinate that is not finite", origin);
  }
  return Repair(corners, origin).surface();
}

}  // namespace knmesh
