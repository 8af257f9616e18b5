#include "geometry/solid.h"

#include <utility>

namespace knmesh {
namespace {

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

}  // namespace

Solid::Solid(std::shared_ptr<const Shape> shape, const Domain& domain, bool fluid_inside)
    : shape_(std::move(shape)),
      domain_(domain),
      fluid_inside_(fluid_inside),
      tolerance_(domain.tolerance()),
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

std::vector<Bounds> Solid::boxes() const {
  std::vector<Bounds> result;
  result.reserve(copies_.size());
  for (const Vec& copy : copies_) result.push_back(bounds_.moved(copy).grown(4 * tolerance_));
  return result;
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
      if (!bounds_.moved(copy).grown(4 * tolerance_).meets({{-kInfinity, y, z}, {kInfinity, y, z}}))
        continue;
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

double Solid::first_hit(const Vec& from, const Vec& step, Parts parts) const {
  const Bounds reach = bounds_of(std::array{from, from + step}).grown(tolerance_);
  const auto next_hit = [&](double start, Parts wanted) {
    double nearest = kInfinity;
    for (const Vec& copy : copies_) {
      if (!bounds_.moved(copy).meets(reach)) continue;
      nearest = std::min(nearest,
                         shape_->first_hit(from + start * step - copy, (1 - start) * step, wanted));
    }
    return start + (1 - start) * nearest;
  };
  double t = next_hit(0, parts);
  if (!fluid_inside_ || t > 1) return t;
  // Where shells or copies of a fluid volume overlap, their surfaces are no walls.
  const double sheet = next_hit(0, Parts::kSheets);
  while (t < sheet && t <= 1 && !contains(from + t * step)) {
    const double start = t + tolerance_ / norm(step);
    t = start < 1 ? next_hit(start, parts) : kInfinity;
  }
  return std::min(t, sheet);
}

void Solid::add_hits(const SegmentFan& fan, std::vector<SegmentFan::Hit>& hits) const {
  const Bounds box = fan.bounds();
  for (const Vec& copy : copies_) {
    if (!bounds_.moved(copy).meets(box)) continue;
    if (copy == Vec{}) {
      shape_->add_hits(fan, hits);
      continue;
    }
    SegmentFan moved(fan.steps());
    for (const Vec& point : fan.points()) moved.add(point - copy);
    shape_->add_hits(moved, hits);
  }
}

bool Solid::separates(const Vec& from, const Vec& step) const {
  const Vec aside = 0.5 * tolerance_ * kAskew;
  return first_hit(from + aside, step, Parts::kNoCaps) <= 1 &&
         first_hit(from - aside, step, Parts::kNoCaps) <= 1;
}

double Solid::distance(const Vec& point, Interval range) const {
  for (const Vec& copy : copies_) {
    if (bounds_.squared_distance(point - copy) < square(range.high))
      range.high = shape_->distance(point - copy, range);
  }
  return range.high;
}

SurfacePoint Solid::nearest(const Vec& point) const {
  SurfacePoint best;
  double least = kInfinity;
  for (const Vec& copy : copies_) {
    if (bounds_.squared_distance(point - copy) >= square(least)) continue;
    SurfacePoint found = shape_->nearest(point - copy);
    found.point = found.point + copy;
    if (norm(found.point - point) >= least) continue;
    least = norm(found.point - point);
    best = found;
  }
  return best;
}

bool Solid::is_near(const Vec& point, double reach) const {
  const double beyond = reach * (1 + 1e-12);
  return distance(point, {reach, beyond}) < beyond;
}

}  // namespace knmesh
