#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

#include "case/case.h"

namespace knmesh {

/// Changes to a case, each "section.key=value". They apply in order.
using Overrides = std::vector<std::string>;

/// Whether any override is outside `name`, `flow.up`, `domain.export_origin`, [time], [mesh] and
/// [[probe]].
bool changes_physics(const Overrides& overrides);

/// Reads and checks a case. `origin` names the text in errors, and the case if it has no name.
/// Every fault is an InputError that gives the place and the key.
Case parse_case(std::string_view text, const std::string& origin, const Overrides& overrides = {},
                const SurfaceLoader& load = {});

/// The text of a case with some changes, which are not checked.
std::string changed_text(std::string_view text, const Overrides& overrides);

/// For a case that may leave `domain.resolution` out: the overrides, and one more that gives it a
/// resolution that fits its domain if it has none.
Overrides with_any_resolution(std::string_view text, const std::string& origin,
                              Overrides overrides);

/// Gives the surface that some files make together.
using SurfaceReader =
    std::function<std::shared_ptr<const Surface>(const std::vector<std::filesystem::path>&)>;

/// Reads a case's files with their paths taken from a folder.
SurfaceLoader loader_in(const std::filesystem::path& folder, const SurfaceReader& read);

/// The paths of the bodies' files are taken from the case's folder.
Case read_case(const std::filesystem::path& path, const Overrides& overrides = {},
               const SurfaceReader& read = {});

/// Whether a case is from a stored file without patches. Its surfaces were read in single
/// precision, and their vertices have another order than the same files give now.
bool has_rounded_surfaces(const Case& setup);
bool same_surfaces_but_for_rounding(const Case& earlier, const Case& later);

/// A key that keeps a run of the first case, which has reached `time`, from going on as the second;
/// or else nothing. How long it runs may differ.
std::string first_difference(const Case& earlier, const Case& later, double time);

}  // namespace knmesh
