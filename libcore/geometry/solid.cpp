#include "geometry/solid.h"

#include <utility>

#include "base/parallel.h"

namespace knmesh {
namespace {

/// Along no edge or diagonal of a grid.
constexpr Vec kAskew{1, 0.8566748839, 0.7338918566};

/// The union of the ranges, each widened by `growth` on both sides.
std::vector<Interval> merged(std::vector<Interval> ranges, double growth) {
  std::sort(ranges.begin(), ranges.end(),
            [](const Interval& a, const Interval& b) { return a.low < b.low; });
  std::vector<Interval> result;
  for (const Interval& range : ranges) {
    if (result.empty() || range.low - growth > result.back().high)
      result.push_back({range.low - growth, -kInfinity});
    result.back().high = std::max(result.back().high, range.high + growth);
  }
  return result;
}

bool holds(const std::vector<Interval>& ranges, double x) {
  return std::any_of(ranges.begin(), ranges.end(),
                     [&](const Interval& r) { return r.low <= x && x <= r.high; });
}

}  // namespace

Solid::Solid(std::shared_ptr<const Shape> shape, const Domain& domain, bool fluid_inside)
    : shape_(std::move(shape)),
      domain_(domain),
      fluid_inside_(fluid_inside),
      tolerance_(2e-7 * norm(domain.box.extent())),
      bounds_(shape_->bounds()) {
  for (int axis = 0; axis < 3; ++axis) {
    const double period = domain.box.high[axis];
    const bool overhangs =
        bounds_.low[axis] < -tolerance_ && bounds_.high[axis] > period + tolerance_;
    if (!domain.periodic[axis] || overhangs) continue;
    for (const Vec& copy : std::vector(copies_)) {
      for (const int side : {-1, 1}) copies_.push_back(copy + period * as_vec(along(axis, side)));
    }
  }
}

// The union over four lines at the corners of a tiny square around the one asked for. The square is
// turned, so that one line enters any edge or tip of a right angle or more. In 2D there are two.
std::vector<Interval> Solid::row(double y, double z) const {
  constexpr double kTurn = 0.2718281828;
  constexpr std::array<std::array<double, 2>, 4> kCorners{
      {{1, kTurn}, {-1, -kTurn}, {-kTurn, 1}, {kTurn, -1}}};
  std::vector<Interval> solid;
  for (int corner = 0; corner < (flat() ? 2 : 4); ++corner) {
    const double near_y = y + tolerance_ * kCorners[corner][0];
    const double near_z = z + tolerance_ * kCorners[flat() ? 0 : corner][1];
    std::vector<Interval> inside;
    bool sound = true;
    for (const Vec& copy : copies_) {
      const std::size_t known = inside.size();
      sound = shape_->row(near_y - copy[1], near_z - copy[2], inside) && sound;
      for (std::size_t k = known; k < inside.size(); ++k)
        inside[k] = {inside[k].low + copy[0], inside[k].high + copy[0]};
    }
    if (!fluid_inside_) {
      solid.insert(solid.end(), inside.begin(), inside.end());
    } else if (sound) {
      solid.push_back({-kInfinity, kInfinity});
      for (const Interval& fluid : merged(inside, tolerance_)) {
        solid.back().high = fluid.low + tolerance_;
        solid.push_back({fluid.high - tolerance_, kInfinity});
      }
    }
  }
  return merged(std::move(solid), 2 * tolerance_);
}

bool Solid::contains(const Vec& point) const { return holds(row(point[1], point[2]), point[0]); }

double Solid::first_hit(const Vec& from, const Vec& step) const {
  for (double start = 0; start < 1;) {
    double nearest = kInfinity;
    for (const Vec& copy : copies_) {
      nearest =
          std::min(nearest, shape_->first_hit(from + start * step - copy, (1 - start) * step));
    }
    const double t = start + (1 - start) * nearest;
    // Where shells or copies of a fluid volume overlap, their surfaces are no walls.
    if (!fluid_inside_ || t > 1 || contains(from + t * step)) return t;
    start = t + tolerance_ / norm(step);
  }
  return kInfinity;
}

void Solid::first_hits(const Vec& from, std::span<const Vec> steps, std::span<double> hits) const {
  std::fill(hits.begin(), hits.end(), kInfinity);
  for (const Vec& copy : copies_) shape_->lower_hits(from - copy, steps, hits);
  if (!fluid_inside_) return;
  for (std::size_t k = 0; k < steps.size(); ++k) {
    if (hits[k] <= 1) hits[k] = first_hit(from, steps[k]);
  }
}

bool Solid::separates(const Vec& from, const Vec& step) const {
  const Vec aside = 0.5 * tolerance_ * kAskew;
  return first_hit(from + aside, step) <= 1 && first_hit(from - aside, step) <= 1;
}

double Solid::distance(const Vec& point, Interval range) const {
  for (const Vec& copy : copies_) {
    if (bounds_.squared_distance(point - copy) < square(range.high))
      range.high = shape_->distance(point - copy, range);
  }
  return range.high;
}

double Solid::frontal_area(const Vec& direction) const {
  Bounds window = bounds_;
  for (int axis = 0; axis < 3; ++axis) {
    const double size = domain_.box.high[axis];
    if (domain_.periodic[axis] && window.extent()[axis] <= size) continue;
    window.low[axis] = std::max(window.low[axis], 0.0);
    window.high[axis] = std::min(window.high[axis], size);
  }
  // Parallel lines through the middles of a raster, which is fitted to the shadow of the window.
  Vec across = cross(std::abs(direction[2]) < 0.9 ? Vec{0, 0, 1} : Vec{1, 0, 0}, direction);
  across = 1 / norm(across) * across;
  const Vec up = cross(direction, across);
  Bounds shadow;
  for (int corner = 0; corner < 8; ++corner)
    shadow.add({dot(window.corner(corner), across), dot(window.corner(corner), up), 0});
  const Index columns = flat() ? 100'000 : 600;
  const Index rows = flat() ? 1 : columns;
  const double hits = parallel_sum(rows * columns, [&](Index begin, Index end) {
    double count = 0;
    std::vector<Interval> inside;
    for (Index k = begin; k < end; ++k) {
      const auto middle = [&](int axis, Index number, Index parts) {
        return std::lerp(shadow.low[axis], shadow.high[axis],
                         (static_cast<double>(number) + 0.5) / static_cast<double>(parts));
      };
      const Vec origin =
          middle(0, k % columns, columns) * across + middle(1, k / columns, rows) * up;
      const Interval range = window.chord(origin, direction);
      if (range.empty()) continue;
      const Vec from = origin + (range.low - tolerance_) * direction;
      inside.clear();
      const bool hit =
          shape_->first_hit(from, (range.high - range.low + 2 * tolerance_) * direction) <= 1 ||
          (shape_->row(from[1], from[2], inside) && holds(inside, from[0]));
      if (hit) ++count;
    }
    return count;
  });
  return hits / static_cast<double>(rows * columns) * shadow.extent()[0] *
         (flat() ? 1 : shadow.extent()[1]);
}

}  // namespace knmesh
