#include "geometry/shadow.h"

#include "geometry/polygon.h"

namespace knmesh {
namespace {

/// Parallel lines through the middles of a raster, which is fitted to the shadow of a window.
class Raster {
 public:
  Raster(const Shape& shape, const Domain& domain, const Vec& direction)
      : shape_(shape),
        direction_(direction),
        tolerance_(domain.tolerance()),
        flat_(domain.dimension() == 2),
        columns_(flat_ ? 100'000 : 600),
        rows_(flat_ ? 1 : columns_),
        window_(shape.bounds()),
        across_(normalised(
            cross(std::abs(direction[2]) < 0.9 ? Vec{0, 0, 1} : Vec{1, 0, 0}, direction))),
        up_(cross(direction, across_)) {
    for (int axis = 0; axis < 3; ++axis) {
      const double size = domain.box.high[axis];
      if (domain.periodic[axis] && window_.extent()[axis] <= size) continue;
      window_.low[axis] = std::max(window_.low[axis], 0.0);
      window_.high[axis] = std::min(window_.high[axis], size);
    }
    for (int corner = 0; corner < 8; ++corner) shadow_.add(projected(window_.corner(corner)));
  }

  [[nodiscard]] double area() const {
    const double whole = shadow_.extent()[0] * (flat_ ? 1 : shadow_.extent()[1]);
    if (whole <= 0) return 0;
    std::vector<char> covered(rows_ * columns_);
    const bool painted =
        shape_.for_each_triangle(Parts::kAll, [&](const Triangle& t) { paint(t, covered); });
    const Index count = painted ? count_painted(covered) : count_convex();
    return static_cast<double>(count) / static_cast<double>(rows_ * columns_) * whole;
  }

 private:
  [[nodiscard]] Vec projected(const Vec& point) const {
    return {dot(point, across_), dot(point, up_), 0};
  }

  [[nodiscard]] double middle(int axis, Index number) const {
    return std::lerp(
        shadow_.low[axis], shadow_.high[axis],
        (static_cast<double>(number) + 0.5) / static_cast<double>(axis == 0 ? columns_ : rows_));
  }

  /// The columns or rows whose middles are in a range: the first, and the one after the last.
  [[nodiscard]] std::pair<Index, Index> within(int axis, const Interval& range) const {
    if (axis == 1 && flat_) return {0, 1};
    const auto count = static_cast<double>(axis == 0 ? columns_ : rows_);
    const auto place = [&](double x) {
      return (x - shadow_.low[axis]) / shadow_.extent()[axis] * count;
    };
    return {static_cast<Index>(std::clamp(std::ceil(place(range.low) - 0.5 - 1e-9), 0.0, count)),
            static_cast<Index>(std::clamp(std::floor(place(range.high) + 0.5 + 1e-9), 0.0, count))};
  }

  /// The ends of a line within the window, if it passes through.
  [[nodiscard]] std::optional<std::array<Vec, 2>> line(Index column, Index row) const {
    const Vec origin = middle(0, column) * across_ + middle(1, row) * up_;
    const Interval range = window_.chord(origin, direction_);
    if (range.empty()) return {};
    return {{origin + (range.low - tolerance_) * direction_,
             origin + (range.high + tolerance_) * direction_}};
  }

  [[nodiscard]] bool is_inside(const Vec& point) const {
    std::vector<Interval> inside;
    return shape_.row(point[1], point[2], inside) && holds(inside, point[0]);
  }

  void paint(const Triangle& triangle, std::vector<char>& covered) const {
    Triangle whole = triangle;
    std::vector<Vec> part;
    const Bounds window = window_.grown(tolerance_);
    const bool is_whole = window.holds(bounds_of(triangle));
    if (!is_whole) part = clipped(triangle, window);
    const std::span<Vec> polygon = is_whole ? std::span<Vec>(whole) : part;
    if (polygon.empty()) return;
    for (Vec& corner : polygon) corner = projected(corner);
    const Bounds box = bounds_of(polygon);
    for (auto [row, last] = within(1, {box.low[1], box.high[1]}); row < last; ++row) {
      const double y = middle(1, row);
      Interval range{kInfinity, -kInfinity};
      for (std::size_t k = 0; k < polygon.size(); ++k) {
        const Vec& a = polygon[k];
        const Vec& b = polygon[(k + 1) % polygon.size()];
        if ((a[1] - y) * (b[1] - y) > 0 || a[1] == b[1]) continue;
        const double x = std::lerp(a[0], b[0], (y - a[1]) / (b[1] - a[1]));
        range = {std::min(range.low, x), std::max(range.high, x)};
      }
      const auto [begin, end] = within(0, range);
      if (begin < end) std::fill_n(&covered[row * columns_ + begin], end - begin, 1);
    }
  }

  /// A line that meets no triangle is inside if the shape reaches past both of its ends.
  [[nodiscard]] Index count_painted(const std::vector<char>& covered) const {
    Index count = std::ranges::count(covered, 1);
    const Bounds bounds = shape_.bounds();
    if (window_.holds(bounds)) return count;
    for (Index k = 0; k < std::ssize(covered); ++k) {
      if (covered[k] != 0) continue;
      const auto ends = line(k % columns_, k / columns_);
      if (ends && bounds.holds(bounds_of(*ends)) && is_inside((*ends)[0])) ++count;
    }
    return count;
  }

  [[nodiscard]] bool is_covered(Index column, Index row) const {
    const auto ends = line(column, row);
    if (!ends) return false;
    const auto& [from, to] = *ends;
    return shape_.first_hit(from, to - from, Parts::kAll) <= 1 || is_inside(from);
  }

  /// The last covered column from one that is towards one that is not. The search widens from a
  /// guess, and then halves what is left.
  [[nodiscard]] Index last_covered(Index row, Index covered, Index beyond, Index guess) const {
    const Index outwards = beyond > covered ? 1 : -1;
    for (Index step = 1; std::abs(beyond - covered) > 1; step = std::min(2 * step, columns_)) {
      if ((guess - covered) * (beyond - guess) <= 0) guess = (covered + beyond) / 2;
      const bool inside = is_covered(guess, row);
      (inside ? covered : beyond) = guess;
      guess += (inside ? step : -step) * outwards;
    }
    return covered;
  }

  /// A convex shape covers one run of each row, which ends about where the one before did.
  [[nodiscard]] Index count_convex() const {
    Index count = 0;
    Index left = columns_ / 2;
    Index right = left;
    for (Index row = 0; row < rows_; ++row) {
      const Index seed = (left + right) / 2;
      Index tried = 0;
      while (tried < columns_ && !is_covered((seed + tried) % columns_, row)) ++tried;
      if (tried == columns_) continue;
      left = last_covered(row, (seed + tried) % columns_, -1, left);
      right = last_covered(row, (seed + tried) % columns_, columns_, right);
      count += right - left + 1;
    }
    return count;
  }

  const Shape& shape_;
  Vec direction_;
  double tolerance_;
  bool flat_;
  Index columns_;
  Index rows_;
  Bounds window_;
  Vec across_;
  Vec up_;
  Bounds shadow_;
};

}  // namespace

double frontal_area(const Shape& shape, const Domain& domain, const Vec& direction) {
  return Raster(shape, domain, direction).area();
}

}  // namespace knmesh
