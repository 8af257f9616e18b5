#include "analysis/flow_fields.h"

#include <algorithm>
#include <cmath>

#include "base/error.h"
#include "base/text.h"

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

FlowFunction warm_start(const Case& setup, const StoredFlow& source) {
  constexpr int kQuadratic = 3;
  // Extrapolating a rough flow towards a corner can overshoot many times over.
  const double limit = 1.25 * source.top_speed;
  return [velocities = Sampler(source.mesh, source.velocity, kQuadratic),
          pressures = Sampler(source.mesh, source.pressure, kQuadratic), limit,
          ratio = setup.velocity / source.setup.velocity, datum = source.setup.pressure_datum,
          pressure_ratio =
              setup.dynamic_pressure() / source.setup.dynamic_pressure()](const Vec& point) {
    const Sampler::Sample sample = velocities(point);
    PointFlow here{pressure_ratio * (pressures(point).value[0] - datum), sample.value,
                   sample.gradient};
    for (int a = 0; a < 3; ++a) {
      here.velocity[a] = ratio * std::clamp(here.velocity[a], -limit, limit);
      for (double& slope : here.gradient[a]) slope *= ratio;
    }
    return here;
  };
}

}  // namespace knmesh
