#pragma once

#include <filesystem>

namespace knmesh {

/// Prints how the tools' time grows with bodies and probes, and their cost with the empty space
/// around a vessel. `baseline` is a folder of tools to print beside ours, or empty. Returns whether
/// all grow in proportion or less.
bool measure_growth(const std::filesystem::path& baseline);

}  // namespace knmesh
