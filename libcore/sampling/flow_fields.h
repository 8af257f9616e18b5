#pragma once

#include <optional>

#include "sampling/sampler.h"
#include "solver/initial_flow.h"

namespace knmesh {

/// A velocity field of a run, with what is needed to interpolate it.
struct RunVelocity {
  Case setup;
  Mesh mesh;
  Field velocity;
  /// The time, in the case's units, at which the walls' formulas give the field's boundary values.
  /// It is absent if there is no such time, as for an rms or an average with unsteady walls.
  std::optional<double> wall_time;

  /// A cubic sampler, which is exact on the walls if `wall_time` is set. It refers to this object.
  [[nodiscard]] Sampler sampler() const;
};

/// The factor that makes the velocities of `other` comparable with those of `setup`. It is 1 if the
/// cases differ only in `flow.velocity`, which is just a reference scale, and otherwise the ratio
/// of their driving speeds.
double velocity_ratio(const Case& setup, const Case& other);

/// Another run's flow, by leaf.
struct StoredFlow {
  const Case& setup;
  const Mesh& mesh;
  Sampler::LeafValue velocity;
  Sampler::LeafValue pressure;
  /// The largest magnitude of any velocity component.
  double top_speed;
  /// The time of the flow, in the case's units.
  double instant = 0;
  /// What Windkessels add to the case's reference pressure.
  double level = 0;
};

/// Interpolates a stored flow as the initial condition for any mesh of the same domain. Velocities
/// and gauge pressures are rescaled by `velocity_ratio` and the ratio of densities. The source's
/// mesh must outlive the result.
FlowFunction warm_start(const Case& setup, const StoredFlow& source);

}  // namespace knmesh
