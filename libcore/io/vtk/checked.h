#pragma once

#include <filesystem>
#include <functional>

namespace knmesh {

/// Lets one of VTK's readers work, and turns its first complaint into an InputError about `path`.
void checked(const std::filesystem::path& path, const std::function<void()>& action);

}  // namespace knmesh
