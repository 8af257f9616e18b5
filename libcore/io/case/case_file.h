#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

#include "case/case.h"

namespace knmesh {

/// Changes to a case, each "section.key=value". They apply in order.
using Overrides = std::vector<std::string>;

/// Whether any override is outside `name`, `flow.up`, `domain.export_origin`, [time], [mesh],
/// [adapt] and [[probe]].
bool changes_physics(const Overrides& overrides);

/// The override that sets `domain.export_origin`.
std::string export_origin_at(const Vec& point, int dimension);

/// Reads and checks a case. `origin` names the text in errors, and the case if it has no name.
/// Every fault is an InputError that gives the place and the key. Bodies that the case `like` has
/// too are taken from it, which is much faster for a large surface.
Case parse_case(std::string_view text, const std::string& origin, const Overrides& overrides = {},
                const SurfaceLoader& load = {}, const Case* like = nullptr);

/// A case with some keys changed. Its bodies keep their surfaces.
Case with_overrides(const Case& setup, const Overrides& overrides);

/// What the values of a key measure, in whichever section it is.
Quantity quantity_of_key(std::string_view key);

/// Whether a case's text gives a key, such as "model.turbulence".
bool is_given(std::string_view key, std::string_view text);

/// Whether any override sets or removes a key, a part of it, or the section that holds it.
bool is_overridden(std::string_view key, const Overrides& overrides);

/// Applies overrides to the text of a case, without checking the result.
std::string changed_text(std::string_view text, const Overrides& overrides);

/// Returns `overrides`, with one added that sets a `domain.resolution` that fits the domain if the
/// case gives none.
Overrides with_any_resolution(std::string_view text, const std::string& origin,
                              Overrides overrides);

/// Reads several files as one surface. Bodies of the same files share it, if the reader keeps it.
using SurfaceReader =
    std::function<std::shared_ptr<const Surface>(const std::vector<std::filesystem::path>&)>;

/// Reads the bodies' files with their paths relative to a folder.
SurfaceLoader loader_in(const std::filesystem::path& folder, const SurfaceReader& read);

/// The text of a case, with all that is needed to parse it.
struct CaseSource {
  std::string text;
  std::string origin;
  Overrides overrides;
  SurfaceLoader load;
  /// Whether the text is that of a wind tunnel around a part.
  bool is_tunnel = false;
  /// If the user has left that tunnel's size and faces alone, this is its `WindTunnel::part_size`.
  /// Otherwise it is 0.
  double part_size = 0;
  /// What the user should know of how the text was made.
  std::vector<std::string> notes = {};
  /// Whether the flow past a part has units, and nothing gives the unit of the part's file.
  bool assumes_metres = false;

  /// The keys of a wind tunnel that knmesh has worked out, and that no override touches.
  [[nodiscard]] std::vector<std::string> generated_keys() const;
  [[nodiscard]] Case parse() const { return parse_case(text, origin, overrides, load); }
};

/// Reads a case file. The paths of its bodies' files are relative to its folder.
CaseSource case_file_source(const std::filesystem::path& path, const Overrides& overrides = {},
                            const SurfaceReader& read = {});

/// Whether a case comes from an older stored file, without patches. Its surfaces were read in
/// single precision, and their vertex order differs from what the same part files give now.
bool has_rounded_surfaces(const Case& setup);
bool same_surfaces_but_for_rounding(const Case& earlier, const Case& later);

/// The first key that prevents a run of `earlier`, which has reached `time`, from being resumed as
/// `later`, or an empty string. The keys that set the length of the run may differ.
std::string first_difference(const Case& earlier, const Case& later, double time);

}  // namespace knmesh
