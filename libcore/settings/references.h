#pragma once

#include <vector>

#include "case/case.h"

// The lengths and areas that coefficients are based on.

namespace knmesh {

/// The axis across a wing or a plate with these extents. Any other body has none.
std::optional<int> thickness_axis(const Vec& extent, int dimension);

enum class AreaKind { kGiven, kFrontal, kPlanform };

/// Which area a body's force coefficients are based on.
AreaKind area_kind(const Case& setup, const Body& body);

/// That area for each body: its own `reference_area`, the planform area of a wing or a plate, or
/// else its frontal area. It is that of the whole body at zero angle and yaw.
std::vector<double> reference_areas(const Case& setup);

/// Such as "the planform area of 0.016 m²".
std::string describe_area(const Case& setup, const Body& body, double area);

}  // namespace knmesh
