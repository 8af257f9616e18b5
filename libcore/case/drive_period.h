#pragma once

#include "case/case.h"

namespace knmesh {

/// The time, in the case's units, after which all that drives the flow repeats itself. It is 0 if
/// the drive is constant, or does not repeat.
double drive_period(const Case& setup);

}  // namespace knmesh
