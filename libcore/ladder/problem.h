#pragma once

#include "case/case_file.h"
#include "ladder/goal.h"

namespace knmesh {

/// Where a ladder's meshes come from. The first five are the names of sensors.
enum class MeshKind { kKnudsen, kVorticity, kQ, kFakhari, kWallDistance, kUniform, kBoxes };
inline constexpr std::array<std::string_view, 7> kMeshKindNames{
    "knudsen", "vorticity", "q", "fakhari", "wall-distance", "uniform", "boxes"};

/// What the user has asked for.
struct Problem {
  /// As the user gave it, with any resolution.
  Case setup;
  Goal goal;
  double tolerance = 0.02;
  MeshKind mesh = MeshKind::kKnudsen;
  /// Whether the user has chosen these, so that the ladder does not.
  bool has_turbulence_model = false;
  bool has_lattice_velocity = false;
  /// How knmesh-coarse would be told this case.
  std::string arguments = {};
};

/// The lengths, times and speeds of a problem that can be told before any run.
struct Scales {
  explicit Scales(const Problem& problem);

  /// Whether the goal is that of a body with fluid around it, so that the far field matters little.
  bool is_external;
  bool is_transient;
  bool is_turbulent;
  /// Whether the lattice velocity must stay as it is, as where a density gives a pressure.
  bool keeps_lattice_velocity;
  /// Cells per reference length that just show the flow: at the walls, and far from them.
  double first_resolution;
  double first_base;
  /// The finest cells around a body at that resolution.
  double first_wall_buffer = 0;
  /// The sensor gets the finest level from this multiple of its `typical_value`.
  double finest_from = 1;
  /// The resolutions that give whole cells are multiples of this.
  double base_unit;
  /// In units of length / velocity: as `StoppingTerms::time_scale`.
  double time_scale;
  /// The highest lattice velocity that is likely to be safe.
  double lattice_velocity;
};

/// The time in which sound crosses the domain, in units of length / velocity.
double acoustic_time(const Case& setup, double lattice_velocity);

}  // namespace knmesh
