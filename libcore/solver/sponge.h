#pragma once

#include "case/case.h"

namespace knmesh {

/// What the faces' sponges add to the kinematic viscosity at a point.
double sponge_viscosity(const Case& flow, const Vec& point);

bool has_sponge(const Case& flow);

}  // namespace knmesh
