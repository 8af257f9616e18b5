#pragma once

#include <vector>

#include "analysis/series.h"
#include "io/reader.h"

namespace knmesh {

/// What `--show` names in knmesh-plot and knmesh-export, besides the mesh and its fields.
enum class SeriesView { kForces, kProbes, kLines };

/// A file's series of one kind. Lines use the time means if `means` is set. Throws an InputError if
/// the file has none.
std::vector<Series> read_series(const Reader& file, SeriesView view, bool means);

}  // namespace knmesh
