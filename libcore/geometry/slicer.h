#pragma once

#include <algorithm>

#include "geometry/triangle.h"

namespace knmesh {

/// Cuts a triangle across its longest edge. Places along that edge go from 0 to 1.
class Slicer {
 public:
  explicit Slicer(const Triangle& triangle) {
    const auto squared = [&](int k) {
      const Vec edge = triangle[(k + 1) % 3] - triangle[k];
      return dot(edge, edge);
    };
    const int first = std::ranges::max({0, 1, 2}, {}, squared);
    start_ = triangle[first];
    edge_ = triangle[(first + 1) % 3] - start_;
    const Vec to_apex = triangle[(first + 2) % 3] - start_;
    apex_ = squared(first) > 0 ? std::clamp(dot(to_apex, edge_) / squared(first), 0.0, 1.0) : 0;
    rise_ = to_apex - apex_ * edge_;
  }

  [[nodiscard]] double length() const { return norm(edge_); }
  [[nodiscard]] double height() const { return norm(rise_); }
  /// The length of the cut at a place, as a fraction of the height.
  [[nodiscard]] double share(double place) const {
    if (place == apex_) return 1;
    return place < apex_ ? place / apex_ : (1 - place) / (1 - apex_);
  }
  /// `across` goes from 0 on the edge to 1 at the other end of the cut.
  [[nodiscard]] Vec point(double place, double across) const {
    return start_ + place * edge_ + across * share(place) * rise_;
  }
  [[nodiscard]] Bounds bounds(double from, double to) const {
    return bounds_of(std::array{point(from, 0), point(from, 1), point(to, 0), point(to, 1),
                                point(std::clamp(apex_, from, to), 1)});
  }

 private:
  Vec start_{};
  Vec edge_{};
  /// The place of the third corner, and the step from there to it.
  double apex_ = 0;
  Vec rise_{};
};

}  // namespace knmesh
