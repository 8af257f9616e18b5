#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "base/warning.h"
#include "case/case.h"
#include "mesh/mesh.h"

// Each function here writes the input from which another solver builds a mesh. That mesh is nowhere
// coarser than the given one.

namespace knmesh {

/// The mesh that another solver will build from the export.
struct SolverMesh {
  /// The cell size on its coarsest level, which may be finer than that of the given mesh.
  double spacing = 0;
  /// The cells that no finer level covers. For a block-structured solver this includes solid cells.
  std::vector<Index> cells_per_level;
  /// The block size in cells, for a block-structured solver. For AMReX it is the blocking factor.
  std::optional<int> block_size = {};
  /// The settings that the solver needs besides the file, under its own names.
  std::vector<std::pair<std::string, std::string>> settings = {};
  /// Further advice for the user, in full sentences.
  std::vector<std::string> notes = {};
  Warnings warnings = {};
  /// The name in the case of each patch that the solver knows by another name.
  std::map<std::string, std::string> renamed = {};
};

// These three round the mesh up to whole blocks, and balance it again. Without a `block_size` they
// take the one that gives the fewest cells.

SolverMesh write_palabos(const std::filesystem::path& path, const Case& setup, const Mesh& mesh,
                         std::optional<Index> block_size);
SolverMesh write_walberla(const std::filesystem::path& path, const Case& setup, const Mesh& mesh,
                          std::optional<Index> block_size);
SolverMesh write_amrex(const std::filesystem::path& path, const Case& setup, const Mesh& mesh,
                       std::optional<Index> block_size);

// These two refine cell by cell, and are given the bodies too.

/// An OpenFOAM case for blockMesh and snappyHexMesh. It replaces no file of the user's own.
SolverMesh write_snappy_case(const std::filesystem::path& folder, const Case& setup,
                             const Mesh& mesh);
/// The Lua file of Musubi's mesh generator, with the bodies in a folder beside it.
SolverMesh write_seeder(const std::filesystem::path& path, const Case& setup, const Mesh& mesh);

}  // namespace knmesh
