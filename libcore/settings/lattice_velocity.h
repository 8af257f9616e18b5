#pragma once

#include <functional>

#include "case/case.h"
#include "mesh/mesh.h"

// The choice of the lattice velocity, and with it the time step.

namespace knmesh {

/// Whether the case gives a pressure as a density. The pressure that a density stands for depends
/// on the lattice velocity, which must then not be changed.
bool has_pressure_by_density(const Case& setup);

/// Whether the user has left the lattice velocity open, and no density depends on it.
bool may_choose_lattice_velocity(const Case& setup);

/// The highest lattice velocity from which a grid study of an incompressible flow can start.
/// `is_external` says that only the forces on a body in the stream are wanted.
double safe_lattice_velocity(const Case& setup, bool is_external, bool is_steady = false);

struct VelocityLimit {
  double velocity;
  /// See `Choice::reason`.
  std::string_view reason;

  void lower_to(const VelocityLimit& other) {
    if (other.velocity < velocity) *this = other;
  }
};

/// The lattice velocity at which a single run has a compressibility error of under about 1%.
VelocityLimit default_lattice_velocity(const Case& setup, const Mesh& mesh);

/// The lattice velocity that gives a relaxation time of 1.5 with this many cells per reference
/// length. A higher one makes the fluid slip along walls.
double viscous_lattice_velocity(const FlowParameters& flow, double resolution);

/// Throws the error for an initial "pressure" or "density" that is not positive at a point.
using RejectState = std::function<void(std::string_view key, const Vec& point)>;

/// The lattice velocity that puts `kGasTemperature` at the geometric mean of the coldest and the
/// hottest initial gas.
double gas_lattice_velocity(const Case& setup, const RejectState& reject);

}  // namespace knmesh
