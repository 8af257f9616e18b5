#include "case/walls.h"

#include <algorithm>
#include <cmath>

#include "base/error.h"
#include "base/text.h"

namespace knmesh {
namespace {

/// Calls `visit(face, point, time)` at places and times spread over each sliding wall, from `start`
/// to the end of the run.
template <typename Visit>
void sample_walls(const Case& flow, double start, Visit&& visit) {
  // Irrational strides, so that no simple formula vanishes on all the samples.
  constexpr std::array<double, 4> kStrides{0.8566748839, 0.7338918566, 0.6287067210, 0.5385972572};
  const FaceSet moving = moving_walls(flow);
  for (int face = 0; face < 6; ++face) {
    if (!moving[face]) continue;
    for (int sample = 0; sample < 4096; ++sample) {
      const auto fraction = [&](int k) { return std::fmod(0.5 + sample * kStrides[k], 1.0); };
      Vec point{};
      for (int axis = 0; axis < 3; ++axis) point[axis] = fraction(axis) * flow.size[axis];
      point[face / 2] = face % 2 == 0 ? 0 : flow.size[face / 2];
      visit(FaceSet().set(face), point,
            std::lerp(start, flow.time.end * flow.time_unit(), fraction(3)));
    }
  }
}

}  // namespace

FaceSet walls(const Case& flow) {
  FaceSet result;
  for (int face = 0; face < 6; ++face) result[face] = flow.is_wall(face);
  return result;
}

FaceSet moving_walls(const Case& flow) {
  FaceSet result;
  for (int face = 0; face < 6; ++face) result[face] = !is_zero(flow.faces[face].velocity);
  return result;
}

bool walls_depend_on_time(const Case& flow) {
  for (const Face& face : flow.faces) {
    for (const Formula& component : face.velocity) {
      if (component.depends_on_time()) return true;
    }
  }
  return false;
}

Vec wall_velocity(const Case& flow, FaceSet faces, const Vec& point, double time) {
  Vec mean{};
  for (int face = 0; face < 6; ++face) {
    if (!faces[face]) continue;
    const Vec velocity = evaluate(flow.faces[face].velocity, point, time);
    const int normal = face / 2;
    if (std::abs(velocity[normal]) > 1e-9 * flow.velocity) {
      throw InputError(
          "boundary.{} moves through its own wall: its {} velocity is {:.4g} at {}, but a wall can "
          "only slide along itself",
          kFaceNames[face], kAxisNames[normal], velocity[normal],
          format_point(point, flow.dimension));
    }
    for (int axis = 0; axis < 3; ++axis) {
      mean[axis] += velocity[axis] / static_cast<double>(faces.count());
    }
  }
  for (int face = 0; face < 6; ++face) {
    if (faces[face]) mean[face / 2] = 0;
  }
  return mean;
}

double top_wall_speed(const Case& flow) {
  double top = 0;
  sample_walls(flow, 0, [&](FaceSet face, const Vec& point, double time) {
    const Vec velocity = wall_velocity(flow, face, point, time);
    top = std::max(top, std::hypot(velocity[0], velocity[1], velocity[2]));
  });
  return top;
}

double wall_change_after(const Case& flow, double now) {
  double change = 0;
  sample_walls(flow, now, [&](FaceSet face, const Vec& point, double time) {
    const Vec present = wall_velocity(flow, face, point, now);
    const Vec later = wall_velocity(flow, face, point, time);
    for (int axis = 0; axis < 3; ++axis)
      change = std::max(change, std::abs(later[axis] - present[axis]));
  });
  return change;
}

}  // namespace knmesh
