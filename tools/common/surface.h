#pragma once

#include "analysis/wall_values.h"
#include "base/error.h"
#include "common/tool.h"
#include "io/reader.h"

namespace knmesh {

class NoWallError : public InputError {
 public:
  using InputError::InputError;
};

struct SurfaceResults {
  WallMesh wall;
  /// As in `WallValues`. The names of time means begin with "mean_".
  std::vector<Field> fields;
};

/// A run's values on its bodies: at its end, as time means, or both. It warns if much of the wall
/// is unresolved, and throws a NoWallError if there is none.
SurfaceResults read_surface_results(const Tool& tool, const Reader& file, bool last, bool means);

}  // namespace knmesh
