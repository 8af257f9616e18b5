#pragma once

#include <limits>

#include "case/case.h"

namespace knmesh {

/// The two ends of an edge. In 2D they are the same point.
using Edge = std::pair<Vec, Vec>;

/// The edges of the bodies that the fluid flows around: those of more than 60 degrees, and the rims
/// of sheets. The stress is infinite there, so results converge at first order. The search ends at
/// `most`.
std::vector<Edge> sharp_edges(const Case& setup,
                              std::size_t most = std::numeric_limits<std::size_t>::max());

}  // namespace knmesh
