#pragma once

#include "case/section.h"

namespace knmesh {

/// Gives a case without `domain.size` the size and the origin of a box of whole cells around its
/// bodies that have the fluid inside. `root` views `table`.
///
/// A face that the case names lies on the bodies' bounds, so that a vessel reaches its inlet. If
/// both faces of an axis are named, they move inwards alike until whole cells fit.
void fit_domain(toml::table& table, const Section& root, const SurfaceLoader& load);

}  // namespace knmesh
