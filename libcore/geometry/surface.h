#pragma once

#include <array>
#include <memory>
#include <vector>

#include "geometry/shape.h"

namespace knmesh {

/// Triangles in closed shells. The solid is the union of the shells, less the cavities in them.
/// The order of a triangle's corners means nothing.
struct Surface {
  struct Facet {
    std::array<int, 3> corners;
    /// Never 0, and negative for the shell of a cavity.
    int shell;
  };

  std::vector<Vec> vertices;
  std::vector<Facet> facets;
};

Bounds bounds_of(const std::vector<Vec>& points);

/// The surface with `pivot` moved to the origin, then scaled, then posed. Its spatial index is
/// built when it is first needed.
std::shared_ptr<const Shape> make_shape(std::shared_ptr<const Surface> surface, const Vec& pivot,
                                        double scale, const Pose& pose);

}  // namespace knmesh
