#pragma once

#include "case/case.h"

namespace knmesh {

/// Sets the reference pressure of an incompressible case, and moves the part of `Case::force` that
/// it balances into `FlowDomain::gravity`.
///
/// Its level is that of the outlet whose pressure is lowest at time 0, allowing for height. It
/// follows that outlet in time if every outlet's pressure changes. Without an outlet, it is the
/// mean initial pressure.
void set_reference_pressure(Case& setup);

}  // namespace knmesh
