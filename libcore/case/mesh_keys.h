#pragma once

#include "case/section.h"

namespace knmesh {

/// Reads [mesh] and its [[mesh.box]] tables. The domain must have been read.
void read_mesh(const Section& section, Case& setup);

void read_adapt(const Section& section, AdaptSettings& adapt);

}  // namespace knmesh
