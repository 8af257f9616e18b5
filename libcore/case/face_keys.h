#pragma once

#include "case/case.h"
#include "case/section.h"

namespace knmesh {

/// Reads [boundary] into a case whose domain, scales and times are known.
void read_boundary(const Section& boundary, Case& setup);

}  // namespace knmesh
