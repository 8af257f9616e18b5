#pragma once

#include <filesystem>
#include <vector>

#include "io/reader.h"

namespace knmesh::page {

/// Throws an InputError unless a page can be written there, and would replace none of the `others`.
void check_name(const std::filesystem::path& path,
                const std::vector<std::filesystem::path>& others);

/// Whether a file is the report on the grid study with this `Problem::fingerprint`.
bool is_report_of(const std::filesystem::path& path, double fingerprint);

/// Estimates the time to write the report on a run of this case.
double expected_seconds(const Case& setup);

/// Writes the report on a run as one HTML file. Returns the warnings that it shows.
Warnings write_page(const std::filesystem::path& path, const Reader& run);

}  // namespace knmesh::page
