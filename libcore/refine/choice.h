#pragma once

#include "refine/mapper.h"

namespace knmesh {

/// Chooses the parts of the rule that `flow.mesh` leaves open, and draws its mesh.
Draft choose_draft(const Case& setup, const Mapper& mapper, const SensorFlags& sensor);

}  // namespace knmesh
