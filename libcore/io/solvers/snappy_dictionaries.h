#pragma once

#include <array>
#include <string>
#include <utility>
#include <vector>

#include "case/case.h"

// The dictionaries of an OpenFOAM case.

namespace knmesh {

/// For each face of a box, in the order of `kFaceNames`, the numbers of `Bounds::corner` that go
/// round it anticlockwise as seen from outside.
inline constexpr std::array<std::array<int, 4>, 6> kBoxFaces{
    {{0, 4, 6, 2}, {1, 3, 7, 5}, {0, 1, 5, 4}, {2, 6, 7, 3}, {0, 2, 3, 1}, {4, 5, 7, 6}}};

/// One block over the domain, with a patch for each of its faces.
std::string block_mesh_dictionary(const Case& setup, const Cell& cells);

/// It is the same for all cases, and includes the rest from other files, so an edited one does not
/// go out of date.
std::string snappy_dictionary();

/// The entries of `castellatedMeshControls` that give a point in each region of the fluid, and that
/// allow a mesh of this many cells.
std::string fluid_entries(const std::vector<Vec>& points, Index cells);

/// The names and texts of the other files in `system` that snappyHexMesh needs in order to start.
std::vector<std::pair<std::string, std::string>> minimal_dictionaries();

}  // namespace knmesh
