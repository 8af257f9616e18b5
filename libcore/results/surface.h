#pragma once

#include "base/error.h"
#include "io/reader.h"
#include "sampling/wall_values.h"
#include "timeseries/series.h"

namespace knmesh {

class NoWallError : public InputError {
 public:
  using InputError::InputError;
};

struct SurfaceResults {
  WallMesh wall;
  /// The fields of `WallValues`. The names of time averages begin with "mean_", and tawss and osi
  /// follow those if the run has sampled its walls.
  std::vector<Field> fields;
  /// See `WallValues::unresolved`.
  double unresolved = 0;
};

/// The walls to read. In a picture, those of the domain would hide the bodies, so it has them only
/// if there is no body.
enum class Walls { kAll, kForPicture };

/// Reads the wall values: at the `last` step, as time averages (`means`), or both. Throws a
/// NoWallError if there is no wall in the fluid.
SurfaceResults read_surface_results(const Reader& file, bool last, bool means, Walls walls);

/// A table for each wall, with a row for each of its pieces.
std::vector<Series> surface_tables(const Case& setup, const SurfaceResults& results);

}  // namespace knmesh
