#pragma once

#include "geometry/domain.h"
#include "geometry/shape.h"

namespace knmesh {

/// The area of the shadow that a shape's part within the domain casts along a unit vector. In 2D
/// it is a length.
double frontal_area(const Shape& shape, const Domain& domain, const Vec& direction);

}  // namespace knmesh
