#include "analysis/flow_fields.h"

#include <algorithm>
#include <cmath>

#include "base/error.h"
#include "base/text.h"
#include "case/drive.h"

namespace knmesh {

Sampler RunVelocity::sampler() const {
  if (!wall_time) return {mesh, velocity};
  return {mesh,
          velocity,
          Sampler::kMostNodes,
          {velocity_faces(setup), [this](FaceSet faces, Vec point) {
             for (int axis = 0; axis < 3; ++axis)
               point[axis] = std::min(point[axis], setup.size[axis]);
             return setup.ramp(*wall_time) * wall_velocity(setup, faces, point, *wall_time);
           }}};
}

void require_same_domain(const Case& setup, const Case& other, std::string_view other_name) {
  for (int axis = 0; axis < 3; ++axis) {
    if (std::abs(setup.size[axis] - other.size[axis]) > 1e-5 * setup.size[axis]) {
      throw InputError("{} has a domain of size {}, but this case's is {}", other_name,
                       format_point(other.size, other.dimension),
                       format_point(setup.size, setup.dimension));
    }
    if (std::abs(setup.origin[axis] - other.origin[axis]) > 1e-5 * setup.size[axis]) {
      throw InputError("{} has a domain that begins at {}, but this case's begins at {}",
                       other_name, other.place(Vec{}), setup.place(Vec{}));
    }
  }
}

double velocity_ratio(const Case& setup, const Case& other) {
  if (setup.velocity == other.velocity) return 1;
  const double scale = setup.velocity / other.velocity;
  const double speed = driving_speed(setup);
  const double other_speed = driving_speed(other);
  if (speed == 0 || other_speed == 0) return scale;
  // The speeds come from samples.
  for (const double round : {1.0, scale}) {
    if (std::abs(speed / other_speed / round - 1) < 0.02) return round;
  }
  return speed / other_speed;
}

Warnings rescaled_velocities(const Case& setup, const Case& other, std::string_view other_name) {
  const double ratio = velocity_ratio(setup, other);
  if (ratio == 1) return {};
  return {
      {WarningCode::kVelocityRescaled,
       "the flow in {} is driven at a different speed, so its velocities were rescaled by {:.4g}; "
       "if the two cases should be the same, check their inlets, moving walls and body forces",
       other_name, ratio}};
}

FlowFunction warm_start(const Case& setup, const StoredFlow& source) {
  constexpr int kQuadratic = 3;
  const double ratio = velocity_ratio(setup, source.setup);
  // Extrapolating a rough flow towards a corner can overshoot many times over.
  const double limit = 1.25 * source.top_speed;
  return
      [sampler = Sampler(source.mesh, source.velocity, kQuadratic).for_many_points(source.pressure),
       limit, ratio, datum = source.setup.pressure_datum,
       pressure_ratio = square(ratio) * setup.density / source.setup.density](const Vec& point) {
        const Sampler::Sample sample = sampler(point);
        PointFlow here{pressure_ratio * (sample.scalar - datum), sample.value, sample.gradient};
        for (int a = 0; a < 3; ++a) {
          here.velocity[a] = ratio * std::clamp(here.velocity[a], -limit, limit);
          for (double& slope : here.gradient[a]) slope *= ratio;
        }
        return here;
      };
}

}  // namespace knmesh
