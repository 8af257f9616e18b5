#include "geometry/shape.h"

#include <numbers>

namespace knmesh {
namespace {

/// The points of a box whose first `round_axes` coordinates are also within a radius: none for a
/// box, two for a cylinder and three for a sphere. The radius is the box's half width along x.
class Primitive final : public Shape {
 public:
  Primitive(const Vec& size, int round_axes, const Pose& pose)
      : box_{-0.5 * size, 0.5 * size}, round_axes_(round_axes), pose_(pose) {}

  [[nodiscard]] Bounds bounds() const override {
    Vec reach{};
    for (int axis = 0; axis < 3; ++axis) {
      const Vec direction = pose_.direction_to_local(as_vec(along(axis, 1)));
      reach[axis] = radius() * norm(round_part(direction));
      for (int k = round_axes_; k < 3; ++k) reach[axis] += box_.high[k] * std::abs(direction[k]);
    }
    return {pose_.to_world({}) - reach, pose_.to_world({}) + reach};
  }

  bool row(double y, double z, std::vector<Interval>& inside) const override {
    const Interval range = chord({0, y, z}, {1, 0, 0});
    if (!range.empty()) inside.push_back(range);
    return true;
  }

  [[nodiscard]] double first_hit(const Vec& from, const Vec& step, Parts parts) const override {
    if (parts == Parts::kSheets) return kInfinity;
    const Interval range = chord(from, step);
    const double first = range.low >= 0 ? range.low : range.high;
    if (range.empty() || first < 0 || first > 1) return kInfinity;
    return first;
  }

  [[nodiscard]] double distance(const Vec& point, const Interval& range) const override {
    const Vec local = pose_.to_local(point);
    double deepest = round_axes_ > 0 ? norm(round_part(local)) - radius() : -kInfinity;
    double outside = square(std::max(deepest, 0.0));
    for (int k = round_axes_; k < 3; ++k) {
      const double beyond = std::abs(local[k]) - box_.high[k];
      deepest = std::max(deepest, beyond);
      outside += square(std::max(beyond, 0.0));
    }
    return std::clamp(deepest > 0 ? std::sqrt(outside) : -deepest, range.low, range.high);
  }

 private:
  [[nodiscard]] double radius() const { return box_.high[0]; }

  [[nodiscard]] Vec round_part(Vec vector) const {
    std::fill(vector.begin() + round_axes_, vector.end(), 0);
    return vector;
  }

  [[nodiscard]] Interval chord(const Vec& from, const Vec& step) const {
    const Vec start = pose_.to_local(from);
    const Vec direction = pose_.direction_to_local(step);
    const Vec across = round_part(direction);
    const double speed = dot(across, across);
    const double nearest = speed > 0 ? -dot(round_part(start), across) / speed : 0;
    const Vec offset = round_part(start) + nearest * across;
    const double room = square(radius()) - dot(offset, offset);
    if (room < 0) return {kInfinity, -kInfinity};
    if (speed == 0) return box_.chord(start, direction);
    const double half = std::sqrt(room / speed);
    return box_.chord(start, direction, {nearest - half, nearest + half});
  }

  Bounds box_;
  int round_axes_;
  Pose pose_;
};

}  // namespace

void Shape::add_hits(const SegmentFan& fan, std::vector<SegmentFan::Hit>& hits) const {
  const double reach = 1.001 * std::numbers::sqrt3 * fan.spacing();
  const Bounds starts = bounds_of(fan.points());
  if (!is_near(starts.middle(), reach + norm(starts.extent()) / 2)) return;
  for (int point = 0; point < std::ssize(fan.points()); ++point) {
    const Vec& from = fan.points()[point];
    if (!is_near(from, reach)) continue;
    for (int k = 0; k < std::ssize(fan.steps()); ++k) {
      const Vec& step = fan.steps()[k];
      const double first = first_hit(from, step, Parts::kAll);
      if (first > 1) continue;
      const double last = 1 - first_hit(from + step, -1 * step, Parts::kAll);
      hits.insert(hits.end(), {{point, k, first}, {point, k, std::max(first, last)}});
    }
  }
}

Pose::Pose(const Vec& degrees, const Vec& position) : position_(position) {
  for (int about = 0; about < 3; ++about) {
    const double angle = std::fmod(degrees[about], 360) * std::numbers::pi / 180;
    // Quarter turns are exact, so that faces along the axes stay so.
    const auto exact = [](double value) { return std::abs(value) < 1e-14 ? 0 : value; };
    const double cosine = exact(std::cos(angle));
    const double sine = exact(std::sin(angle));
    for (Vec& axis : axes_) {
      double& first = axis[(about + 1) % 3];
      double& second = axis[(about + 2) % 3];
      const double turned = cosine * first - sine * second;
      second = sine * first + cosine * second;
      first = turned;
    }
  }
}

std::shared_ptr<const Shape> make_sphere(double radius, const Pose& pose) {
  return std::make_shared<Primitive>(Vec{2 * radius, 2 * radius, 2 * radius}, 3, pose);
}

std::shared_ptr<const Shape> make_cylinder(double radius, double length, const Pose& pose) {
  return std::make_shared<Primitive>(Vec{2 * radius, 2 * radius, length}, 2, pose);
}

std::shared_ptr<const Shape> make_box(const Vec& size, const Pose& pose) {
  return std::make_shared<Primitive>(size, 0, pose);
}

}  // namespace knmesh
