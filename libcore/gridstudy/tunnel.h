#pragma once

#include "gridstudy/problem.h"
#include "gridstudy/record.h"

// A grid study of a part asks for the unbounded flow, so it widens the part's wind tunnel. The
// extra cells are coarse, and cost little. Widths are in reference lengths.

namespace knmesh {

/// The width at which the tunnel's effect is a small part of the tolerance.
double tunnel_width(const Problem& problem);

TunnelEffect tunnel_effect(const Problem& problem);

/// The overrides that give the case a tunnel of this width. The part, the ground and any plane of
/// symmetry stay put.
Overrides tunnel_settings(const Problem& problem, double width);

/// The cells per reference length on the coarsest level of the first mesh.
double tunnel_base(const Problem& problem);

}  // namespace knmesh
