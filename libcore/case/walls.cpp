#include "case/walls.h"

#include <algorithm>
#include <cmath>

#include "base/algebra.h"
#include "base/error.h"

namespace knmesh {
namespace {

/// Calls `visit(point, time)` at places and times spread over a face, from `start` to the end of
/// the run.
template <typename Visit>
void sample_face(const Case& flow, int face, double start, Visit&& visit) {
  // Irrational strides, so that no simple formula vanishes on all the samples.
  constexpr std::array<double, 4> kStrides{0.8566748839, 0.7338918566, 0.6287067210, 0.5385972572};
  for (int sample = 0; sample < 4096; ++sample) {
    const auto fraction = [&](int k) { return std::fmod(0.5 + sample * kStrides[k], 1.0); };
    Vec point{};
    for (int axis = 0; axis < 3; ++axis) point[axis] = fraction(axis) * flow.size[axis];
    visit(flow.on_face(point, face),
          std::lerp(start, flow.time.end * flow.time_unit(), fraction(3)));
  }
}

template <typename Visit>
void sample_faces(const Case& flow, FaceSet faces, double start, Visit&& visit) {
  for (int face = 0; face < 6; ++face) {
    if (!faces[face]) continue;
    sample_face(flow, face, start,
                [&](const Vec& point, double time) { visit(face, point, time); });
  }
}

void check_sliding(const Case& flow, int face, const Vec& velocity, const Vec& point) {
  const int normal = face / 2;
  if (std::abs(velocity[normal]) <= 1e-9 * flow.velocity) return;
  throw InputError(
      "boundary.{} moves through its own wall: its {} velocity is {:.4g} at {}, but a wall can "
      "only slide along itself; for a flow through it, use type = \"inlet\"",
      kFaceNames[face], kAxisNames[normal], velocity[normal], flow.place(point));
}

}  // namespace

FaceSet faces_of(const Case& flow, FaceType type) {
  FaceSet result;
  for (int face = 0; face < 2 * flow.dimension; ++face)
    result[face] = flow.faces[face].type == type;
  return result;
}

FaceSet open_faces(const Case& flow) {
  return faces_of(flow, FaceType::kOutlet) | faces_of(flow, FaceType::kSlip);
}

FaceSet velocity_faces(const Case& flow) {
  return faces_of(flow, FaceType::kWall) | faces_of(flow, FaceType::kInlet);
}

FaceSet moving_faces(const Case& flow) {
  FaceSet result;
  for (int face = 0; face < 6; ++face) result[face] = !is_zero(flow.faces[face].velocity);
  return result;
}

bool velocities_depend_on_time(const Case& flow) {
  return std::any_of(flow.faces.begin(), flow.faces.end(),
                     [](const Face& face) { return depends_on_time(face.velocity); });
}

Vec wall_velocity(const Case& flow, FaceSet faces, const Vec& point, double time) {
  const FaceSet inlets = faces & faces_of(flow, FaceType::kInlet);
  const FaceSet deciding = inlets.any() ? inlets : faces & faces_of(flow, FaceType::kWall);
  Vec mean{};
  for (int face = 0; face < 6; ++face) {
    if (!deciding[face]) continue;
    const Vec velocity = evaluate(flow.faces[face].velocity, point, time);
    if (inlets.none()) check_sliding(flow, face, velocity, point);
    mean = mean + 1 / static_cast<double>(deciding.count()) * velocity;
  }
  const FaceSet closed = faces & ~inlets & ~faces_of(flow, FaceType::kOutlet);
  for (int face = 0; face < 6; ++face) {
    if (closed[face]) mean[face / 2] = 0;
  }
  return mean;
}

double top_wall_speed(const Case& flow) {
  double top = 0;
  sample_faces(flow, moving_faces(flow), 0, [&](int face, const Vec& point, double time) {
    top = std::max(top, norm(wall_velocity(flow, FaceSet().set(face), point, time)));
  });
  return top;
}

double drive_change_after(const Case& flow, double now) {
  double change = 0;
  const auto note = [&](double unit, double later, auto&& value) {
    change = std::max(change,
                      norm(flow.ramp(later) * value(later) - flow.ramp(now) * value(now)) / unit);
  };
  sample_faces(flow, moving_faces(flow), now, [&](int face, const Vec& point, double later) {
    note(flow.velocity, later,
         [&](double time) { return wall_velocity(flow, FaceSet().set(face), point, time); });
  });
  sample_faces(flow, faces_of(flow, FaceType::kOutlet), now,
               [&](int face, const Vec& point, double later) {
                 note(square(flow.velocity), later, [&](double time) {
                   return Vec{flow.pressure(flow.faces[face].pressure, point, time)};
                 });
               });
  if (!is_zero(flow.force)) {
    sample_face(flow, 0, now, [&](const Vec& point, double later) {
      note(flow.velocity / flow.time_unit(), later,
           [&](double time) { return evaluate(flow.force, point, time); });
    });
  }
  return change;
}

double inlet_imbalance(const Case& flow) {
  double net = 0;
  double gross = 0;
  sample_faces(flow, faces_of(flow, FaceType::kInlet), 0,
               [&](int face, const Vec& point, double time) {
                 // A face's area goes with the inverse of the domain's size across it.
                 const double flux =
                     dot(evaluate(flow.faces[face].velocity, point, time), as_vec(inward(face))) /
                     flow.size[face / 2];
                 net += flux;
                 gross += std::abs(flux);
               });
  return gross > 0 ? std::abs(net) / gross : 0;
}

Vec stream_direction(const Case& flow) {
  const auto direction = [](Vec sum) {
    // What is left of a component that averages to nothing is the error of sampling.
    const double size = norm(sum);
    for (double& part : sum) part = std::abs(part) < 2e-3 * size ? 0 : part;
    return 1 / norm(sum) * sum;
  };
  const FaceSet inlets = faces_of(flow, FaceType::kInlet);
  for (int face = 0; face < 6; ++face) {
    if (!inlets[face]) continue;
    Vec sum{};
    sample_face(flow, face, 0, [&](const Vec& point, double time) {
      sum = sum + evaluate(flow.faces[face].velocity, point, time);
    });
    if (dot(sum, as_vec(inward(face))) > 0) return direction(sum);
  }
  Vec sum{};
  sample_face(flow, 0, 0, [&](const Vec& point, double time) {
    sum = sum + evaluate(flow.force, point, time);
  });
  return norm(sum) > 0 ? direction(sum) : Vec{1, 0, 0};
}

}  // namespace knmesh
