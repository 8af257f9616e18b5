#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "mesh/mesh.h"

namespace knmesh {

enum class BlockFormat { kPalabos, kWalberla, kAmrex };
inline constexpr std::array<std::string_view, 3> kBlockFormatNames{"palabos", "walberla", "amrex"};

/// What another solver makes of a mesh.
struct BlockMesh {
  /// In cells. For AMReX it is the blocking factor.
  int block_size;
  /// Of its coarsest level, which may be finer than the mesh's.
  double spacing;
  /// Those that no finer level covers, solid ones too.
  std::vector<Index> cells_per_level;
  /// What to tell that solver besides the file, in its own terms.
  std::vector<std::pair<std::string, std::string>> settings;
};

/// Writes the input that gives a block-structured solver this mesh, rounded up to whole blocks and
/// balanced again. No place gets coarser cells than it has. Without a `block_size` it takes one
/// that fits the coarsest grid.
BlockMesh write_block_mesh(const std::filesystem::path& path, BlockFormat format, const Case& setup,
                           const Mesh& mesh, std::optional<Index> block_size);

}  // namespace knmesh
