#pragma once

#include <string>

#include "geometry/surface.h"

namespace knmesh {

/// The polygons and strips in the bytes of a .vtp file, or of a legacy .vtk file of polygonal data.
/// `name` begins errors.
TriangleSoup parse_polydata(const std::string& bytes, const std::string& name);

}  // namespace knmesh
