#pragma once

#include <string>
#include <vector>

#include "geometry/surface.h"

namespace knmesh {

/// Sorts loose triangles, three corners each, into closed shells.
///
/// Corners within a millionth of the size are joined. Degenerate and repeated triangles are
/// dropped, and so are faces where two parts touch. Edges may meet in T-junctions, and shells may
/// overlap. Normals matter in one case only: a shell inside another that faces the other way is a
/// cavity. A surface with a hole gives an InputError that begins with `origin` and says where the
/// hole is.
Surface close_surface(const std::vector<Vec>& corners, const std::string& origin);

}  // namespace knmesh
