#pragma once

#include "solver/stepper.h"

namespace knmesh {

/// All ranks. The stepper of a compressible or two-phase flow, which has one level. It holds no
/// flow until one is written. The case must outlive it.
std::unique_ptr<Stepper> make_uniform_stepper(const Case& flow, const OwnLeaves& own);

/// About how many bytes it takes on all ranks.
double uniform_stepper_bytes(const Case& flow, const Grid& grid);

}  // namespace knmesh
