#pragma once

#include <filesystem>
#include <string>
#include <string_view>

namespace knmesh {

/// The whole of a regular file, or its first `most` bytes.
std::string read_bytes(const std::filesystem::path& path, std::size_t most = std::string::npos);

inline bool is_gzip(std::string_view bytes) { return bytes.starts_with("\x1F\x8B\x08"); }

/// What a gzip file holds. That may be 256 MB or 100 times its own size, whichever is more, and
/// never above 4 GB. `name` begins errors.
std::string gunzipped(std::string_view bytes, const std::string& name);

}  // namespace knmesh
