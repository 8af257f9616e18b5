#pragma once

#include "base/warning.h"
#include "case/case.h"

namespace knmesh {

/// A warning if the boundary layers on the case's walls are too thin for cells of this size.
Warnings unresolved_boundary_layer(const Case& setup, double spacing);

}  // namespace knmesh
