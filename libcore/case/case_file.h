#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

#include "case/case.h"

namespace knmesh {

/// Changes to a case, each "section.key=value". They apply in order.
using Overrides = std::vector<std::string>;

/// Whether any override is outside `name`, [time], [mesh] and [[probe]].
bool changes_physics(const Overrides& overrides);

/// Reads and checks a case. `origin` names the text in errors, and the case if it has no name.
/// Every fault is an InputError that gives the place and the key.
Case parse_case(std::string_view text, const std::string& origin, const Overrides& overrides = {},
                const SurfaceLoader& load = {});

using SurfaceReader = std::function<std::shared_ptr<const Surface>(const std::filesystem::path&)>;

/// `read` gets each STL file, with its path taken from the case's folder.
Case read_case(const std::filesystem::path& path, const Overrides& overrides = {},
               const SurfaceReader& read = {});

/// A key that keeps a run of the first case, which has reached `time`, from going on as the second;
/// or else nothing. How long it runs may differ.
std::string first_difference(const Case& earlier, const Case& later, double time);

}  // namespace knmesh
