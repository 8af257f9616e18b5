#pragma once

#include <string>

#include "analysis/slice.h"
#include "common/tool.h"

namespace knmesh {

/// Across an axis, or else as seen from the side, and through the middle of the first body.
Plane middle_plane(const Case& setup, std::optional<int> axis = {});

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

}  // namespace knmesh
