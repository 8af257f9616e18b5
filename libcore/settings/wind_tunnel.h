#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "case/case_units.h"
#include "geometry/faces.h"
#include "geometry/surface.h"

namespace knmesh {

struct TunnelOptions {
  /// The Reynolds number, given the part's own reference length.
  std::function<double(double)> reynolds;
  /// The up direction, which is along y or z with either sign.
  std::optional<Cell> up = {};
  /// Whether the part stands on a floor.
  bool ground = false;
  FaceSet symmetry = {};
  /// The length of a unit of the part's coordinates.
  double scale = 1;
  /// The reference length, if the user gives one.
  std::optional<double> length = {};
  /// In degrees.
  double angle = 0;
  double yaw = 0;
  CaseUnits units = {};
  /// Whether the user changes some faces. The others are then free-slip walls at any speed.
  bool has_own_faces = false;
  /// Whether the user moves, turns or scales the body, so that its pivot must stay its centre.
  bool is_moved = false;
};

struct WindTunnel {
  /// A case at a speed of 1. It lacks the viscosity and the part's unit, which overrides give.
  std::string text;
  double length = 0;
  /// The width of the part's disturbance, in reference lengths. It is a power of two.
  double part_size = 0;
  /// The choices that the user should know of.
  std::vector<std::string> notes;
};

/// The effect of walls on a slow flow falls only as 1 / distance, so no tunnel is wide enough, and
/// the sides must let Oseen's far field pass. That solution does not hold next to the ground, which
/// itself makes the disturbance decay quickly. Above Re = 20 the disturbance is mostly a wake.
inline bool needs_far_field(double reynolds, bool ground, int dimension) {
  return reynolds < 20 && !ground && dimension == 3;
}

/// The case that puts a part into a uniform stream along x, in the coordinates of the part's file.
/// The reference length is the chord of a wing, and any other part's greater extent across the
/// stream. A section gets a 2D tunnel.
WindTunnel wind_tunnel(const std::string& file, Surface part, const TunnelOptions& options);

}  // namespace knmesh
