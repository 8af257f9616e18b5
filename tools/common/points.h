#pragma once

#include <string>

#include "base/vec.h"

namespace knmesh {

/// The value of a flag such as `--origin 1,2,3`, with at least `dimension` numbers.
Vec parse_point(const std::string& flag, const std::string& text, int dimension);

/// The override that sets `domain.export_origin`.
std::string export_origin_at(const Vec& point, int dimension);

}  // namespace knmesh
