#pragma once

#include <filesystem>
#include <memory>
#include <vector>

#include "geometry/surface.h"

namespace knmesh {

/// The corners of the triangles of an ASCII or binary STL file, three each.
std::vector<Vec> read_stl_corners(const std::filesystem::path& path);

/// The same as closed shells. Every fault is an InputError that names the file.
std::shared_ptr<const Surface> read_stl(const std::filesystem::path& path);

}  // namespace knmesh
