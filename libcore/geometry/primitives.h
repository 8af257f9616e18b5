#pragma once

#include "geometry/shape.h"

namespace knmesh {

// Each is centred on the origin before its pose. The cylinder's axis is z.
std::shared_ptr<const Shape> make_sphere(double radius, const Pose& pose);
std::shared_ptr<const Shape> make_cylinder(double radius, double length, const Pose& pose);
std::shared_ptr<const Shape> make_box(const Vec& size, const Pose& pose);

}  // namespace knmesh
