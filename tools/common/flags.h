#pragma once

#include "common/tool.h"
#include "results/time_series.h"
#include "sampling/homogeneous.h"
#include "sampling/slice.h"

// The flags that several tools share, and the parsers of their values.

namespace knmesh {

inline constexpr const char* kAverageHelp =
    "Also average the statistics along these homogeneous directions, such as x,z";

/// Parses `--average`. The axes must exist in the case.
Axes parse_axes(std::string_view text, const Case& setup);

/// Parses a flag such as `--origin 1,2,3`, which needs a number for each axis of the case.
Vec parse_point(const std::string& flag, const std::string& text, const Case& setup);

/// The flags `--slice` and `--zoom`.
class PlaneFlags {
 public:
  explicit PlaneFlags(Tool& tool);

  [[nodiscard]] Plane plane(const Case& setup) const;
  [[nodiscard]] bool given() const { return !slice_.empty() || !zoom_.empty(); }

 private:
  std::string slice_;
  std::string zoom_;
};

/// The value of `--show`: a kind of series, or else an index into the tool's `own` views.
struct ViewChoice {
  ViewChoice(std::string_view name, std::span<const std::string_view> own);

  std::optional<SeriesKind> series;
  int own_view = 0;
};

}  // namespace knmesh
