#pragma once

#include <string>

#include "geometry/surface.h"

namespace knmesh {

/// Triangulates a STEP file, so finely that the triangles change a force or a pressure drop by a
/// small part of `tolerance`. Each name of a face, or else of its solid or its product, is a patch.
/// Every fault is an InputError that begins with `name`.
TriangleSoup parse_step(const std::string& bytes, const std::string& name, double tolerance);

}  // namespace knmesh
