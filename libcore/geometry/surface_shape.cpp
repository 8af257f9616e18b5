#include "geometry/surface_shape.h"

#include <mutex>
#include <tuple>
#include <utility>

#include "geometry/box_tree.h"
#include "geometry/slicer.h"

namespace knmesh {
namespace {

/// A triangle in the spatial index. CAD programs draw a pipe with triangles of its whole length,
/// and the box of a slanted one would hold most of the pipe. So it is listed once for each of some
/// slices.
struct Facet : PlacedShells::Facet {
  [[nodiscard]] Bounds bounds() const {
    return slices == 1 ? bounds_of(triangle)
                       : Slicer(triangle).bounds(1.0 * slice / slices, (slice + 1.0) / slices);
  }
  void move(const Vec& step) {
    for (Vec& corner : triangle) corner = corner + step;
  }

  /// The same for all slices of a triangle.
  int number = 0;
  std::uint8_t slice = 0;
  std::uint8_t slices = 1;
};

std::vector<Facet> sliced(const std::vector<PlacedShells::Facet>& whole, const Bounds& bounds) {
  // Slices are not made shorter than this part of the shape, nor more than about a million in all.
  const double shortest = norm(bounds.extent()) / 200;
  const double most = std::clamp(1e6 / static_cast<double>(whole.size() + 1), 1.0, 32.0);
  std::vector<Facet> facets;
  facets.reserve(whole.size());
  for (int number = 0; number < std::ssize(whole); ++number) {
    Vec extent = bounds_of(whole[number].triangle).extent();
    std::ranges::sort(extent);
    const double slices =
        extent[1] < 2 * shortest
            ? 1
            : extent[1] / std::max(2 * Slicer(whole[number].triangle).height(), shortest);
    const auto count = static_cast<std::uint8_t>(std::clamp(slices, 1.0, most));
    for (std::uint8_t slice = 0; slice < count; ++slice)
      facets.push_back({whole[number], number, slice, count});
  }
  return facets;
}

class SurfaceShape final : public Shape {
 public:
  explicit SurfaceShape(PlacedShells shells)
      : roles_(std::move(shells.roles)),
        oriented_(shells.oriented),
        has_sheets_(std::ranges::count(roles_, ShellRole::kSheet) > 0),
        unindexed_(std::move(shells.facets)) {
    for (const PlacedShells::Facet& facet : unindexed_) bounds_.add(bounds_of(facet.triangle));
  }

  SurfaceShape(const SurfaceShape& other, const Vec& step)
      : roles_(other.roles_),
        oriented_(other.oriented_),
        has_sheets_(other.has_sheets_),
        bounds_(other.bounds_.moved(step)) {
    std::call_once(built_, [&] { tree_ = other.tree().moved(step); });
  }

  [[nodiscard]] Bounds bounds() const override { return bounds_; }

  bool row(double y, double z, std::vector<Interval>& inside) const override {
    std::vector<std::tuple<int, double, int, int>> crossings;
    const Bounds line{{-kInfinity, y, z}, {kInfinity, y, z}};
    tree().for_each_near(line, [&](const Facet& facet) {
      if (is_sheet(facet) || !bounds_of(facet.triangle).meets(line)) return true;
      if (const auto crossing = row_crossing(facet.triangle, y, z))
        crossings.emplace_back(facet.shell, crossing->x, crossing->sense, facet.number);
      return true;
    });
    std::sort(crossings.begin(), crossings.end());
    crossings.erase(std::unique(crossings.begin(), crossings.end()), crossings.end());
    // An excluding shell outweighs all others together.
    static constexpr std::array<Index, 3> kDepths{1, -1, Index{1} << 32};
    std::vector<std::pair<double, Index>> changes;
    int winding = 0;
    int last_shell = -1;
    for (const auto& [shell, x, sense, number] : crossings) {
      if (std::exchange(last_shell, shell) != shell && winding != 0) return false;
      const Index depth = kDepths[static_cast<int>(roles_[shell])];
      if (winding == 0) changes.emplace_back(x, depth);
      winding = oriented_ ? winding + sense : 1 - winding;
      if (winding == 0) changes.emplace_back(x, -depth);
    }
    if (winding != 0) return false;
    std::sort(changes.begin(), changes.end());
    const auto is_inside = [](Index depth) {
      return depth != 0 && std::abs(depth) < kDepths[2] / 2;
    };
    Index depth = 0;
    for (const auto& [x, change] : changes) {
      if (is_inside(depth)) {
        inside.back().high = x;
      } else if (is_inside(depth + change)) {
        inside.push_back({x, x});
      }
      depth += change;
    }
    return true;
  }

  [[nodiscard]] double first_hit(const Vec& from, const Vec& step, Parts parts) const override {
    if (parts == Parts::kSheets && !has_sheets_) return kInfinity;
    return tree().minimise(
        {-kInfinity, kInfinity},
        [&](const Bounds& box) {
          const Interval range = box.chord(from, step, {0, 1});
          if (range.empty()) return kInfinity;
          return range.low;
        },
        [&](const Facet& facet) {
          if (!is_among(facet, parts)) return kInfinity;
          return segment_hit(facet.triangle, from, step);
        });
  }

  // The points share one search of the tree, unless the triangles are far smaller than the steps.
  void add_hits(const SegmentFan& fan, std::vector<SegmentFan::Hit>& hits) const override {
    const Bounds box = fan.bounds();
    std::array<const Facet*, 4096> near;
    std::size_t count = 0;
    const bool few = tree().for_each_near(box, [&](const Facet& facet) {
      if (bounds_of(facet.triangle).meets(box)) near[count++] = &facet;
      return count < near.size();
    });
    if (!few) return Shape::add_hits(fan, hits);
    const std::span<const Facet*> found(near.data(), count);
    std::ranges::sort(found, {}, &Facet::number);
    for (const Facet* facet :
         std::span(found.begin(), std::ranges::unique(found, {}, &Facet::number).begin())) {
      const std::size_t known = hits.size();
      fan.add_hits(facet->triangle, hits);
      for (std::size_t k = known; k < hits.size(); ++k) hits[k].patch = facet->patch;
    }
  }

  bool for_each_triangle(Parts parts,
                         const std::function<void(const Triangle&)>& visit) const override {
    for (const Facet& facet : tree().items()) {
      if (facet.slice == 0 && is_among(facet, parts)) visit(facet.triangle);
    }
    return true;
  }

  [[nodiscard]] double distance(const Vec& point, const Interval& range) const override {
    const Interval squared{square(range.low), square(range.high)};
    const double found = tree().minimise(
        squared, [&](const Bounds& box) { return box.squared_distance(point); },
        [&](const Facet& facet) {
          if (bounds_of(facet.triangle).squared_distance(point) >= squared.high) return kInfinity;
          return squared_distance(facet.triangle, point);
        });
    if (found <= squared.low) return range.low;
    return found >= squared.high ? range.high : std::sqrt(found);
  }

  [[nodiscard]] SurfacePoint nearest(const Vec& point) const override {
    const Facet* best = nullptr;
    double least = kInfinity;
    tree().minimise(
        {-kInfinity, kInfinity}, [&](const Bounds& box) { return box.squared_distance(point); },
        [&](const Facet& facet) {
          const double squared =
              facet.is_cap() ? kInfinity : squared_distance(facet.triangle, point);
          if (squared < least) std::tie(best, least) = std::pair(&facet, squared);
          return squared;
        });
    if (best == nullptr) return {point};
    return {nearest_point(best->triangle, point), normalised(vector_area(best->triangle)),
            best->patch};
  }

 private:
  [[nodiscard]] bool is_sheet(const Facet& facet) const {
    return has_sheets_ && roles_[facet.shell] == ShellRole::kSheet;
  }

  [[nodiscard]] bool is_among(const Facet& facet, Parts parts) const {
    return parts == Parts::kSheets ? is_sheet(facet) : parts == Parts::kAll || !facet.is_cap();
  }

  [[nodiscard]] const BoxTree<Facet>& tree() const {
    std::call_once(built_,
                   [this] { tree_ = BoxTree(sliced(std::exchange(unindexed_, {}), bounds_)); });
    return tree_;
  }

  std::vector<ShellRole> roles_;
  bool oriented_;
  bool has_sheets_;
  Bounds bounds_;
  mutable std::once_flag built_;
  mutable std::vector<PlacedShells::Facet> unindexed_;
  mutable BoxTree<Facet> tree_;
};

}  // namespace

std::shared_ptr<const Shape> make_shape(PlacedShells shells) {
  return std::make_shared<SurfaceShape>(std::move(shells));
}

std::shared_ptr<const Shape> moved_shape(const Shape& shape, const Vec& step) {
  return std::make_shared<SurfaceShape>(dynamic_cast<const SurfaceShape&>(shape), step);
}

}  // namespace knmesh
