#pragma once

#include "base/warning.h"
#include "case/case.h"

namespace knmesh {

/// A warning if a body fills much of what looks like a wind tunnel. A channel with a profile at its
/// inlet, or a row of bodies, is taken to be meant as it is.
Warnings high_blockage(const Case& setup);

}  // namespace knmesh
