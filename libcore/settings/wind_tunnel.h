#pragma once

#include <optional>
#include <string>
#include <vector>

#include "geometry/surface.h"

namespace knmesh {

struct TunnelOptions {
  double reynolds = 0;
  /// The up direction, which is along y or z with either sign.
  std::optional<Cell> up = {};
  /// Whether the part stands on a floor.
  bool ground = false;
  /// Whether the user changes some faces. The others are then free-slip walls at any speed.
  bool has_own_faces = false;
};

struct WindTunnel {
  std::string text;
  /// The choices that the user should know of.
  std::vector<std::string> notes;
};

/// The effect of walls on a slow flow falls only as 1 / distance, so no tunnel is wide enough, and
/// the sides must let Oseen's far field pass. That solution does not hold next to the ground, which
/// itself makes the disturbance decay quickly. Above Re = 20 the disturbance is mostly a wake.
inline bool needs_far_field(double reynolds, bool ground) { return reynolds < 20 && !ground; }

/// The case that puts a part into a uniform stream along x, in the units and the coordinates of the
/// part's file. The reference length is its greater extent across the stream, and the speed is 1.
WindTunnel wind_tunnel(const std::string& file, const Surface& part, const TunnelOptions& options);

}  // namespace knmesh
