#pragma once

#include <string>

#include "geometry/surface.h"

namespace knmesh {

/// The text of a case that puts a part into a uniform stream along x, in the part's own units. The
/// reference length is its greater extent across the stream, and the speed is 1.
std::string wind_tunnel(const std::string& file, const Surface& part, double reynolds);

}  // namespace knmesh
