#pragma once

#include <vector>

#include "geometry/surface.h"

namespace knmesh {

/// A place where a flow could enter or leave what a surface encloses, in the surface's coordinates.
struct Opening {
  Vec centre;
  /// The unit normal, out of the enclosed volume.
  Vec normal;
  double area;
  /// The patch that holds most of a flat cap, or a negative number for an open end.
  int patch;
  /// Its triangles, as positions in `Surface::facets`.
  std::vector<int> facets;
};

/// A wall turns away from a cap by more than the angle of this cosine, which is 50 degrees.
inline constexpr double kSharpCosine = 0.643;

/// The open ends of an oriented surface and its flat caps, the largest first. A flat cap is a plane
/// face that ends in sharp convex edges. The rim of a sheet is no opening, and nor is a small hole
/// in a smooth wall. In 2D, an extrusion without lids has the openings of one with lids.
std::vector<Opening> find_openings(const Surface& surface, int dimension = 3,
                                   double edge_cosine = kSharpCosine);

/// The area of each patch.
std::vector<double> patch_areas(const Surface& surface);

}  // namespace knmesh
