#pragma once

#include <vector>

#include "geometry/surface.h"

// CAD draws a pipe as the solid of its wall. The fluid is then in a hole through that solid.

namespace knmesh {

/// Where a hole opens in a flat outer face.
struct Mouth {
  /// Triangles that would close it.
  std::vector<Corners> lid;
  /// The patch of the face around it.
  int patch;
};

struct Bore {
  /// Its wall, as positions in `Surface::facets`. It is empty if the hole has another end that is
  /// not in a flat face.
  std::vector<int> facets;
  std::vector<Mouth> mouths;
};

std::vector<Bore> find_bores(const Surface& surface);

/// The surface around the fluid in some bores, with any shells that lie within them. It keeps all
/// vertices, so that it is placed as the whole is.
Surface bore_surface(const Surface& surface, const std::vector<Bore>& bores);

}  // namespace knmesh
