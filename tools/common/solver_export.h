#pragma once

#include <filesystem>
#include <optional>
#include <string>

#include "common/report.h"

namespace knmesh {

/// Whether the output of this `--format` is a folder.
bool writes_folder(const std::string& format);

/// Writes a file's mesh for the solver that `format` names, and reports its cells and settings.
void export_for_solver(const Tool& tool, const Reader& file, const std::string& format,
                       const std::filesystem::path& output, std::optional<Index> block_size,
                       Report& report);

}  // namespace knmesh
