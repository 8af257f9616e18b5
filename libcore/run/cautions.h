#pragma once

#include "base/warning.h"
#include "mesh/mesh.h"

namespace knmesh {

/// Above these the result is in doubt. A local peak counts for less than the speed of a whole wall.
inline constexpr double kMostWallMachNumber = 0.3;
inline constexpr double kMostLocalMachNumber = 0.35;

/// That of the fastest wall or inlet, and at least that of `flow.velocity`. It is 0 where a force
/// or a pressure sets the speed, which only the run can tell.
double wall_mach_number(const Case& setup);

/// Reasons to doubt what a run on this mesh will give, from its finest level's settings.
Warnings cautions(const Case& setup, const Mesh& mesh);

}  // namespace knmesh
