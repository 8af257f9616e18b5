#pragma once

#include <filesystem>
#include <functional>
#include <string>

// A file that the command does not name is replaced only if it is knmesh's own, for the same case.

namespace knmesh {

using PathTest = std::function<bool(const std::filesystem::path&)>;

/// Whether anything has this name, even a broken link.
bool is_taken(const std::filesystem::path& path);

/// Looks at `name` and its numbered forms, such as a.h5, a-2.h5 and a-3.h5. Returns the first that
/// is taken and that `is_own` accepts, or else the first that is free. A file that `is_own` cannot
/// read is someone else's.
std::filesystem::path own_or_free_name(const std::filesystem::path& name, const PathTest& is_own,
                                       const PathTest& taken = is_taken);

/// The first of those names that is free.
std::filesystem::path free_name(const std::filesystem::path& name);

/// Creates the folder for the files that `list` refers to, and returns its name, which is the stem
/// of `list` plus `suffix`. An existing folder is used only if it is empty or the present `list`
/// refers to it. `escaped` spells a name as the list does.
std::filesystem::path make_folder_beside(
    const std::filesystem::path& list, const std::string& suffix,
    const std::function<std::string(const std::string&)>& escaped);

}  // namespace knmesh
