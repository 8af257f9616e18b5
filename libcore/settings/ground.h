#pragma once

#include <optional>
#include <string>

#include "geometry/surface.h"

// How a part stands on the floor of a wind tunnel whose stream is along x.

namespace knmesh {

/// Whether a part is terrain: a sheet that covers its whole plan once. `up` is the y or z axis.
bool is_terrain(const Surface& part, int up);

/// The axis, y or z, that points up. There is none if the signs are missing or disagree.
std::optional<int> find_up_axis(const Surface& part);

/// The formula for the speed of the road under a part that touches it in a few small places, as a
/// vehicle does. A wall that slides into a fixed one meets an infinite force (Taylor 1962), so the
/// road slows to rest at those places. There is no formula for a part that stands on its base.
std::optional<std::string> road_speed(const Surface& part, const Cell& up, double length);

}  // namespace knmesh
