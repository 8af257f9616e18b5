#pragma once

#include <span>
#include <vector>

#include "base/vec.h"

namespace knmesh {

/// What one scattered value adds to a fit's value, and to its gradient, at the origin.
struct FitWeight {
  double value = 0;
  Vec slope{};
};

/// The weights of a least-squares polynomial of degree 0 to 2 through values at `points`, which are
/// in cells from the origin. Near points count most. Terms that the points do not determine are
/// left out, so even one point gives an answer, and a constant is always met exactly.
///
/// `trust` multiplies how much each point counts, if it is given.
std::vector<FitWeight> fit_weights(std::span<const Vec> points, int degree,
                                   std::span<const double> trust = {});

}  // namespace knmesh
