#include "geometry/primitives.h"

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

  [[nodiscard]] SurfacePoint nearest(const Vec& point) const override {
    Vec local = pose_.to_local(point);
    Vec normal = round_part(local) == Vec{} ? Vec{1, 0, 0} : normalised(round_part(local));
    double deepest = round_axes_ > 0 ? norm(round_part(local)) - radius() : -kInfinity;
    if (deepest > 0) local = local - deepest * normal;
    for (int k = round_axes_; k < 3; ++k) {
      if (const double beyond = std::abs(local[k]) - box_.high[k]; beyond > deepest) {
        deepest = beyond;
        normal = as_vec(along(k, local[k] < 0 ? -1 : 1));
      }
      local[k] = std::clamp(local[k], box_.low[k], box_.high[k]);
    }
    if (deepest < 0) local = local - deepest * normal;
    return {pose_.to_world(local), pose_.direction_to_world(normal)};
  }

  [[nodiscard]] std::vector<PrimitiveFace> tessellated(int segments) const override {
    std::vector<PrimitiveFace> faces = round_axes_ == 0 ? box_faces() : round_faces(segments);
    for (PrimitiveFace& face : faces) {
      for (Triangle& triangle : face.triangles) {
        if (cone_volume(triangle, {}) < 0) std::swap(triangle[1], triangle[2]);
        for (Vec& corner : triangle) corner = pose_.to_world(corner);
      }
    }
    return faces;
  }

 private:
  [[nodiscard]] std::vector<PrimitiveFace> box_faces() const {
    std::vector<PrimitiveFace> faces;
    for (int face = 0; face < 6; ++face) {
      const int axis = face / 2;
      const auto corner = [&](int first, int second) {
        return box_.corner(face % 2 << axis | first << (axis + 1) % 3 | second << (axis + 2) % 3);
      };
      faces.push_back(
          {{{corner(0, 0), corner(1, 0), corner(1, 1)}, {corner(0, 0), corner(1, 1), corner(0, 1)}},
           true});
    }
    return faces;
  }

  /// Bands between circles about z: one for a cylinder, which also has two ends.
  [[nodiscard]] std::vector<PrimitiveFace> round_faces(int segments) const {
    const int bands = round_axes_ == 2 ? 1 : segments / 2;
    const auto corner = [&](int circle, int segment) {
      const double around = 2 * std::numbers::pi * (segment % segments) / segments;
      const double from_pole = std::numbers::pi * circle / bands;
      const double reach = round_axes_ == 2 ? radius() : radius() * std::sin(from_pole);
      return Vec{reach * std::cos(around), reach * std::sin(around),
                 box_.low[2] * std::cos(from_pole)};
    };
    std::vector<PrimitiveFace> faces(round_axes_ == 2 ? 3 : 1, {{}, true});
    faces[0].is_flat = false;
    for (int k = 0; k < segments; ++k) {
      for (int band = 0; band < bands; ++band) {
        faces[0].triangles.push_back(
            {corner(band, k), corner(band, k + 1), corner(band + 1, k + 1)});
        faces[0].triangles.push_back(
            {corner(band, k), corner(band + 1, k + 1), corner(band + 1, k)});
      }
      for (int end = 0; end + 1 < std::ssize(faces); ++end) {
        faces[end + 1].triangles.push_back(
            {Vec{0, 0, corner(end, 0)[2]}, corner(end, k), corner(end, k + 1)});
      }
    }
    return faces;
  }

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
