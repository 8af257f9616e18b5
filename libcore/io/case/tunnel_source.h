#pragma once

#include "io/case/case_file.h"

namespace knmesh {

/// The case that puts a `part`, which was read from `path`, into a wind tunnel. The tunnel is built
/// for the unit, the flow and any planes of symmetry that the overrides give.
CaseSource tunnel_source(const std::filesystem::path& path,
                         const std::shared_ptr<const Surface>& part, bool on_ground,
                         Overrides overrides, const SurfaceReader& read);

}  // namespace knmesh
