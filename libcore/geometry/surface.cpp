#include "geometry/surface.h"

#include <mutex>
#include <optional>
#include <utility>

#include "geometry/triangle_tree.h"

namespace knmesh {
namespace {

using Item = TriangleTree::Item;

class SurfaceShape final : public Shape {
 public:
  SurfaceShape(std::shared_ptr<const Surface> surface, const Vec& pivot, double scale,
               const Pose& pose)
      : surface_(std::move(surface)), pivot_(pivot), scale_(scale), pose_(pose) {
    for (const Vec& vertex : surface_->vertices) bounds_.add(placed(vertex));
  }

  [[nodiscard]] Bounds bounds() const override { return bounds_; }

  bool row(double y, double z, std::vector<Interval>& inside) const override {
    std::vector<std::pair<int, double>> crossings;
    tree().for_each_near({{-kInfinity, y, z}, {kInfinity, y, z}}, [&](const Item& item) {
      if (const auto x = row_crossing(item.triangle, y, z)) crossings.emplace_back(item.shell, *x);
      return true;
    });
    // Within a shell, crossings enter and leave by turns, whichever way the triangles face.
    std::sort(crossings.begin(), crossings.end());
    std::vector<std::pair<double, int>> changes;
    for (std::size_t k = 0; k < crossings.size(); k += 2) {
      const int shell = crossings[k].first;
      if (k + 1 == crossings.size() || crossings[k + 1].first != shell) return false;
      changes.emplace_back(crossings[k].second, shell > 0 ? 1 : -1);
      changes.emplace_back(crossings[k + 1].second, shell > 0 ? -1 : 1);
    }
    std::sort(changes.begin(), changes.end());
    int depth = 0;
    for (const auto& [x, change] : changes) {
      if (depth == 0) inside.push_back({x, x});
      inside.back().high = x;
      depth += change;
    }
    return true;
  }

  [[nodiscard]] double first_hit(const Vec& from, const Vec& step) const override {
    return tree().minimise(
        {-kInfinity, kInfinity},
        [&](const Bounds& box) {
          const Interval range = box.chord(from, step, {0, 1});
          if (range.empty()) return kInfinity;
          return range.low;
        },
        [&](const Item& item) { return segment_hit(item.triangle, from, step); });
  }

  // Steps that have few triangles within their reach share one search of the tree.
  void lower_hits(const Vec& from, std::span<const Vec> steps,
                  std::span<double> hits) const override {
    Bounds reach{from, from};
    for (const Vec& step : steps) reach.add(from + step);
    std::array<const Triangle*, 128> near;
    std::size_t count = 0;
    const bool few = tree().for_each_near(reach, [&](const Item& item) {
      near[count++] = &item.triangle;
      return count < near.size();
    });
    if (!few) return Shape::lower_hits(from, steps, hits);
    for (const Triangle* triangle : std::span(near).first(count))
      lower_segment_hits(*triangle, from, steps, hits);
  }

  [[nodiscard]] double distance(const Vec& point, const Interval& range) const override {
    const Interval squared{square(range.low), square(range.high)};
    const double found = tree().minimise(
        squared, [&](const Bounds& box) { return box.squared_distance(point); },
        [&](const Item& item) { return squared_distance(item.triangle, point); });
    if (found <= squared.low) return range.low;
    return found >= squared.high ? range.high : std::sqrt(found);
  }

 private:
  [[nodiscard]] Vec placed(const Vec& vertex) const {
    return pose_.to_world(scale_ * (vertex - pivot_));
  }

  [[nodiscard]] const TriangleTree& tree() const {
    std::call_once(built_, [this] {
      std::vector<Vec> vertices = surface_->vertices;
      for (Vec& vertex : vertices) vertex = placed(vertex);
      std::vector<Item> items;
      items.reserve(surface_->facets.size());
      for (const auto& [corners, shell] : surface_->facets) {
        items.push_back(
            {{vertices[corners[0]], vertices[corners[1]], vertices[corners[2]]}, shell});
      }
      tree_.emplace(std::move(items));
    });
    return *tree_;
  }

  std::shared_ptr<const Surface> surface_;
  Vec pivot_;
  double scale_;
  Pose pose_;
  Bounds bounds_;
  mutable std::once_flag built_;
  mutable std::optional<TriangleTree> tree_;
};

}  // namespace

Bounds bounds_of(const std::vector<Vec>& points) {
  Bounds bounds;
  for (const Vec& point : points) bounds.add(point);
  return bounds;
}

std::shared_ptr<const Shape> make_shape(std::shared_ptr<const Surface> surface, const Vec& pivot,
                                        double scale, const Pose& pose) {
  return std::make_shared<SurfaceShape>(std::move(surface), pivot, scale, pose);
}

}  // namespace knmesh
