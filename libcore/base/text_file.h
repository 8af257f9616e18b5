#pragma once

#include <filesystem>
#include <string>

namespace knmesh {

/// Throws an InputError unless `path` is something that this process can read.
void require_readable(const std::filesystem::path& path);

/// Text as editors and spreadsheets save it, as UTF-8 with plain line ends and spaces. It may be
/// UTF-8, UTF-16 or UTF-32, with or without a byte-order mark, or else Windows-1252. `name` begins
/// errors.
std::string decoded_text(std::string bytes, const std::string& name);

/// The same for a file of at most 16 MB.
std::string read_text_file(const std::filesystem::path& path);

}  // namespace knmesh
