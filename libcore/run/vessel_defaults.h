#pragma once

#include "io/reader.h"

namespace knmesh {

/// The keys of [mesh] that a laminar stream through a vessel needs under a budget, and that its
/// case does not give. They are those of a grid study: the walls follow the sensor, and levels are
/// added while they lower the cost at equal error.
Overrides vessel_defaults(const Reader& sensors, const Field& sensor);

}  // namespace knmesh
