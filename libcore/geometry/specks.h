#pragma once

#include <memory>

#include "geometry/surface.h"

namespace knmesh {

/// The surface without its specks: shells that lie clear of the box around the rest, and together
/// have at most a thousandth of the area.
std::shared_ptr<const Surface> without_specks(const std::shared_ptr<const Surface>& surface);

}  // namespace knmesh
