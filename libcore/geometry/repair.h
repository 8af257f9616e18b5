#pragma once

#include <string>

#include "geometry/surface.h"

namespace knmesh {

/// Sorts loose triangles into closed shells that face outwards.
///
/// Degenerate and repeated triangles are dropped, and so are faces where two parts touch. Pieces
/// that meet at an edge, a T-junction or a crack become one shell, and caps close what is still
/// open, so even a sheet is a shell. No triangle of the file is moved.
///
/// Normals matter in one case only: a shell inside another that faces the other way is a cavity.
/// The coordinates must be finite. Any fault is an InputError that begins with `origin`.
Surface close_surface(const TriangleSoup& soup, const std::string& origin);

}  // namespace knmesh
