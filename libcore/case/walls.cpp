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
void sample_face(const Case& setup, int face, double start, Visit&& visit) {
  // Irrational strides, so that no simple formula vanishes on all the samples.
  constexpr std::array<double, 4> kStrides{0.8566748839, 0.7338918566, 0.6287067210, 0.5385972572};
  for (int sample = 0; sample < 4096; ++sample) {
    const auto fraction = [&](int k) { return std::fmod(0.5 + sample * kStrides[k], 1.0); };
    Vec point{};
    for (int axis = 0; axis < 3; ++axis) point[axis] = fraction(axis) * setup.size[axis];
    visit(setup.on_face(point, face),
          std::lerp(start, setup.time.end * setup.time_unit(), fraction(3)));
  }
}

template <typename Visit>
void sample_faces(const Case& setup, FaceSet faces, double start, Visit&& visit) {
  for (int face = 0; face < 6; ++face) {
    if (!faces[face]) continue;
    sample_face(setup, face, start,
                [&](const Vec& point, double time) { visit(face, point, time); });
  }
}

void check_sliding(const Case& setup, int face, const Vec& velocity, const Vec& point) {
  const int normal = face / 2;
  if (std::abs(velocity[normal]) <= 1e-9 * setup.velocity) return;
  throw InputError(
      "boundary.{} moves through its own wall: its {} velocity is {:.4g} at {}, but a wall can "
      "only slide along itself; for a flow through it, use type = \"inlet\"",
      kFaceNames[face], kAxisNames[normal], velocity[normal], setup.place(point));
}

}  // namespace

FaceSet faces_of(const Case& setup, FaceType type) {
  FaceSet result;
  for (int face = 0; face < 2 * setup.dimension; ++face)
    result[face] = setup.faces[face].type == type;
  return result;
}

FaceSet open_faces(const Case& setup) {
  return faces_of(setup, FaceType::kOutlet) | faces_of(setup, FaceType::kSlip);
}

FaceSet velocity_faces(const Case& setup) {
  return faces_of(setup, FaceType::kWall) | faces_of(setup, FaceType::kInlet);
}

FaceSet moving_faces(const Case& setup) {
  FaceSet result;
  for (int face = 0; face < 6; ++face) result[face] = !is_zero(setup.faces[face].velocity);
  return result;
}

bool velocities_depend_on_time(const Case& setup) {
  return std::any_of(setup.faces.begin(), setup.faces.end(),
                     [](const Face& face) { return depends_on_time(face.velocity); });
}

Vec wall_velocity(const Case& setup, FaceSet faces, const Vec& point, double time) {
  const FaceSet inlets = faces & faces_of(setup, FaceType::kInlet);
  const FaceSet deciding = inlets.any() ? inlets : faces & faces_of(setup, FaceType::kWall);
  Vec mean{};
  for (int face = 0; face < 6; ++face) {
    if (!deciding[face]) continue;
    const Vec velocity = evaluate(setup.faces[face].velocity, point, time);
    if (inlets.none()) check_sliding(setup, face, velocity, point);
    mean = mean + 1 / static_cast<double>(deciding.count()) * velocity;
  }
  const FaceSet closed = faces & ~inlets & ~faces_of(setup, FaceType::kOutlet);
  for (int face = 0; face < 6; ++face) {
    if (closed[face]) mean[face / 2] = 0;
  }
  return mean;
}

double top_wall_speed(const Case& setup) {
  double top = 0;
  sample_faces(setup, moving_faces(setup), 0, [&](int face, const Vec& point, double time) {
    top = std::max(top, norm(wall_velocity(setup, FaceSet().set(face), point, time)));
  });
  return top;
}

double drive_change_after(const Case& setup, double now) {
  double change = 0;
  const auto note = [&](double unit, double later, auto&& value) {
    change = std::max(change,
                      norm(setup.ramp(later) * value(later) - setup.ramp(now) * value(now)) / unit);
  };
  sample_faces(setup, moving_faces(setup), now, [&](int face, const Vec& point, double later) {
    note(setup.velocity, later,
         [&](double time) { return wall_velocity(setup, FaceSet().set(face), point, time); });
  });
  sample_faces(setup, faces_of(setup, FaceType::kOutlet), now,
               [&](int face, const Vec& point, double later) {
                 note(square(setup.velocity), later, [&](double time) {
                   return Vec{setup.pressure(setup.faces[face].pressure, point, time)};
                 });
               });
  if (!is_zero(setup.force)) {
    sample_face(setup, 0, now, [&](const Vec& point, double later) {
      note(setup.velocity / setup.time_unit(), later,
           [&](double time) { return evaluate(setup.force, point, time); });
    });
  }
  return change;
}

double inlet_imbalance(const Case& setup) {
  double net = 0;
  double gross = 0;
  sample_faces(setup, faces_of(setup, FaceType::kInlet), 0,
               [&](int face, const Vec& point, double time) {
                 // A face's area goes with the inverse of the domain's size across it.
                 const double flux =
                     dot(evaluate(setup.faces[face].velocity, point, time), as_vec(inward(face))) /
                     setup.size[face / 2];
                 net += flux;
                 gross += std::abs(flux);
               });
  return gross > 0 ? std::abs(net) / gross : 0;
}

Vec stream_direction(const Case& setup) {
  const auto direction = [](Vec sum) {
    // What is left of a component that averages to nothing is the error of sampling.
    const double size = norm(sum);
    for (double& part : sum) part = std::abs(part) < 2e-3 * size ? 0 : part;
    return 1 / norm(sum) * sum;
  };
  const FaceSet inlets = faces_of(setup, FaceType::kInlet);
  for (int face = 0; face < 6; ++face) {
    if (!inlets[face]) continue;
    Vec sum{};
    sample_face(setup, face, 0, [&](const Vec& point, double time) {
      sum = sum + evaluate(setup.faces[face].velocity, point, time);
    });
    if (dot(sum, as_vec(inward(face))) > 0) return direction(sum);
  }
  Vec sum{};
  sample_face(setup, 0, 0, [&](const Vec& point, double time) {
    sum = sum + evaluate(setup.force, point, time);
  });
  return norm(sum) > 0 ? direction(sum) : Vec{1, 0, 0};
}

}  // namespace knmesh
