#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "analysis/series.h"
#include "io/reader.h"

namespace knmesh {

/// What `--show` names in knmesh-plot and knmesh-export, besides the mesh and its fields.
enum class SeriesView { kForces, kProbes, kLines, kHistory, kTorques, kPorts };
inline constexpr std::array<std::string_view, 6> kSeriesViewNames{"forces",  "probes",  "lines",
                                                                  "history", "torques", "ports"};

/// What `--show` asks for: a series, or else one of the tool's `own` views, by its number.
struct ViewChoice {
  ViewChoice(std::string_view name, std::span<const std::string_view> own);

  std::optional<SeriesView> series;
  int own_view = 0;
};

/// A file's series of one kind. Lines use the time means if `means` is set. Throws an InputError if
/// the file has none.
std::vector<Series> read_series(const Reader& file, SeriesView view, bool means);

}  // namespace knmesh
