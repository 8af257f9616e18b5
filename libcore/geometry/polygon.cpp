#include "geometry/polygon.h"

#include <queue>
#include <tuple>

namespace knmesh {
namespace {

/// Cuts off one corner after another, the one with the shortest diagonal first. In a flat polygon
/// a corner waits while it is concave or holds another.
class EarClipper {
 public:
  EarClipper(std::span<const int> loop, std::span<const Vec> vertices) : loop_(loop) {
    const auto count = static_cast<int>(loop.size());
    for (int k = 0; k < count; ++k) {
      points_.push_back(vertices[loop[k]] - vertices[loop[0]]);
      corners_.push_back({(k + count - 1) % count, (k + 1) % count});
    }
    const Vec area = vector_area(points_);
    normal_ = normalised(area);
    for (const Vec& point : points_) {
      if (square(dot(point, normal_)) > 0.1 * norm(area)) normal_ = {};
    }
    // The test against all concave corners takes the square of their number.
    constexpr std::size_t kMostTested = 4000;
    for (int k = 0; k < count && concave_.size() < kMostTested; ++k) {
      if (turn(corners_[k].before, k, corners_[k].after) < 0) concave_.push_back(k);
    }
    for (int k = 0; k < count; ++k) offer(k);
  }

  std::vector<Corners> clip() {
    std::vector<Corners> triangles;
    while (triangles.size() + 2 < loop_.size()) {
      const auto [waits, length, k, version] = ears_.top();
      ears_.pop();
      Corner& corner = corners_[k];
      if (version != corner.version) continue;
      corner.version = kCut;
      triangles.push_back({loop_[corner.before], loop_[k], loop_[corner.after]});
      corners_[corner.before].after = corner.after;
      corners_[corner.after].before = corner.before;
      offer(corner.before);
      offer(corner.after);
    }
    return triangles;
  }

 private:
  static constexpr int kCut = -1;

  struct Corner {
    int before;
    int after;
    int version = 0;
  };

  [[nodiscard]] double turn(int a, int b, int c) const {
    return dot(cross(points_[b] - points_[a], points_[c] - points_[a]), normal_);
  }

  void offer(int b) {
    const int a = corners_[b].before;
    const int c = corners_[b].after;
    const auto is_held = [&](int k) {
      return corners_[k].version != kCut && turn(a, b, k) >= 0 && turn(b, c, k) >= 0 &&
             turn(c, a, k) >= 0 && points_[k] != points_[a] && points_[k] != points_[b] &&
             points_[k] != points_[c];
    };
    const double area = turn(a, b, c);
    const bool waits = area < 0 || (area > 0 && std::ranges::any_of(concave_, is_held));
    ears_.emplace(waits, norm(points_[c] - points_[a]), b, ++corners_[b].version);
  }

  std::span<const int> loop_;
  std::vector<Vec> points_;
  std::vector<Corner> corners_;
  /// Zero unless the polygon is about flat.
  Vec normal_{};
  std::vector<int> concave_;
  using Ear = std::tuple<bool, double, int, int>;
  std::priority_queue<Ear, std::vector<Ear>, std::greater<>> ears_;
};

}  // namespace

Vec vector_area(std::span<const Vec> polygon) {
  Vec sum{};
  for (std::size_t k = 2; k < polygon.size(); ++k)
    sum = sum + vector_area(Triangle{polygon[0], polygon[k - 1], polygon[k]});
  return sum;
}

std::vector<Corners> triangulate(std::span<const int> loop, std::span<const Vec> vertices) {
  if (loop.size() < 3) return {};
  if (loop.size() == 3) return {{loop[0], loop[1], loop[2]}};
  return EarClipper(loop, vertices).clip();
}

std::vector<Vec> clipped(std::span<const Vec> polygon, int axis, double position, int sense) {
  const auto depth = [&](const Vec& point) { return sense * (point[axis] - position); };
  std::vector<Vec> kept;
  for (std::size_t k = 0; k < polygon.size(); ++k) {
    const Vec& a = polygon[k];
    const Vec& b = polygon[(k + 1) % polygon.size()];
    if (depth(a) >= 0) kept.push_back(a);
    const bool is_way_back = polygon.size() == 2 && k == 1;
    if ((depth(a) >= 0) != (depth(b) >= 0) && depth(a) != 0 && depth(b) != 0 && !is_way_back)
      kept.push_back(a + depth(a) / (depth(a) - depth(b)) * (b - a));
  }
  return kept;
}

// Sutherland and Hodgman's way: one face of the box at a time.
std::vector<Vec> clipped(std::span<const Vec> polygon, const Bounds& box) {
  std::vector<Vec> kept(polygon.begin(), polygon.end());
  if (box.holds(bounds_of(polygon))) return kept;
  for (int axis = 0; axis < 3; ++axis)
    kept = clipped(clipped(kept, axis, box.low[axis], 1), axis, box.high[axis], -1);
  return kept;
}

double area_within(const Triangle& triangle, const Bounds& box) {
  const Bounds own = bounds_of(triangle);
  if (!box.meets(own)) return 0;
  return norm(box.holds(own) ? vector_area(triangle) : vector_area(clipped(triangle, box)));
}

}  // namespace knmesh
