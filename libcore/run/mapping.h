#pragma once

#include "io/reader.h"
#include "sampling/homogeneous.h"

namespace knmesh {

/// Reads the sensor that `mesh.sensor` names, and averages it along the given axes.
Field sensor_for_map(const Reader& sensors, const Case& setup, Axes averaged);

/// Generates the map for a sensor. `setup` may differ from the file's case only in [mesh].
RefinementMap map_from(const Reader& sensors, const Case& setup, const Field& sensor);

/// All ranks.
void write_map(const std::filesystem::path& path, const Case& setup, const RefinementMap& map,
               const History& history, const Warnings& warnings = {});

}  // namespace knmesh
