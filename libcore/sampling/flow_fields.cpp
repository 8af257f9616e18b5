#include "sampling/flow_fields.h"

#include <algorithm>
#include <cmath>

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

double velocity_ratio(const Case& setup, const Case& other) {
  if (setup.velocity == other.velocity) return 1;
  const double scale = setup.velocity / other.velocity;
  const double speed = driving_speed(setup);
  const double other_speed = driving_speed(other);
  if (speed == 0 || other_speed == 0) return scale;
  // The speeds are sampled, so a ratio within 2% of an expected value is taken to be that value.
  for (const double expected : {1.0, scale}) {
    if (std::abs(speed / other_speed / expected - 1) < 0.02) return expected;
  }
  return speed / other_speed;
}

FlowFunction warm_start(const Case& setup, const StoredFlow& source) {
  constexpr int kQuadratic = 3;
  const double ratio = velocity_ratio(setup, source.setup);
  // Extrapolating a rough flow towards a corner can overshoot many times over.
  const double limit = 1.25 * source.top_speed;
  return
      [sampler = Sampler(source.mesh, source.velocity, kQuadratic).for_many_points(source.pressure),
       limit, ratio, level = source.level,
       reference = source.setup.reference_pressure(source.instant),
       pressure_ratio = square(ratio) * setup.density / source.setup.density](const Vec& point) {
        const Sampler::Sample sample = sampler(point);
        PointFlow here{pressure_ratio * (sample.scalar - reference(point) - level), sample.value,
                       sample.gradient};
        for (int a = 0; a < 3; ++a) {
          here.velocity[a] = ratio * std::clamp(here.velocity[a], -limit, limit);
          for (double& slope : here.gradient[a]) slope *= ratio;
        }
        return here;
      };
}

}  // namespace knmesh
