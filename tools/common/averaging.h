#pragma once

#include "analysis/homogeneous.h"
#include "io/reader.h"

namespace knmesh {

inline constexpr const char* kAverageHelp =
    "Also average the statistics along these homogeneous directions, such as x,z";

/// The axes of `--average`, which must be those of the case.
Axes parse_axes(std::string_view text, const Case& setup);

/// A run's mean_velocity, rms_velocity, mean_pressure and any reynolds_stress, in this order and
/// averaged within the groups. Without time means they are those of the last flow.
std::vector<Field> averaged_statistics(const Reader& run, const HomogeneousGroups& groups);

}  // namespace knmesh
