#pragma once

#include "geometry/cross_section.h"
#include "geometry/solid.h"

namespace knmesh {

/// The direction of the duct that begins at a flat section, whose normal must point into the fluid.
/// It is the direction that makes the same angle with the wall all around, as the axis of a prism
/// or a cone does. It is the section's normal if the cut is square, or the walls show no such axis.
Vec duct_axis(const CrossSection& section, const Solid& solid, int dimension);

}  // namespace knmesh
