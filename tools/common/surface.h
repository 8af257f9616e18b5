#pragma once

#include "analysis/wall_values.h"
#include "common/tool.h"
#include "io/reader.h"

namespace knmesh {

struct SurfaceResults {
  WallMesh wall;
  /// As in `WallValues`. The names of time means begin with "mean_".
  std::vector<Field> fields;
};

/// A run's values on its bodies: at its end, as time means, or both. It warns if much of the wall
/// is unresolved, and throws an InputError if there is none.
SurfaceResults read_surface_results(const Tool& tool, const Reader& file, bool last, bool means);

}  // namespace knmesh
