#pragma once

#include <filesystem>
#include <vector>

#include "mesh/field.h"
#include "mesh/mesh.h"

namespace knmesh {

/// A header and a row for each leaf: its centre, `dx`, and the fields in order. The columns of
/// "velocity" are ux, uy and uz, and those of "mean_velocity" are mean_ux and so on.
void write_csv(const std::filesystem::path& path, const Mesh& mesh,
               const std::vector<Field>& fields);

}  // namespace knmesh
