#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "analysis/slice.h"
#include "analysis/validation.h"
#include "io/reader.h"

namespace knmesh::plot {

/// The name and the Reynolds number.
std::string heading(const Case& flow);

// Each writes a .png or an .svg.

/// log10 of the four sensors, side by side.
void plot_sensors(const std::filesystem::path& path, const Reader& file, const Plane& plane);

/// The level of each leaf, with the outlines of those that are large enough to see.
void plot_levels(const std::filesystem::path& path, const Reader& file, const Plane& plane);

/// The same beside the reason for each leaf's level, for a map.
void plot_reasons(const std::filesystem::path& path, const Reader& file, const Plane& plane);

/// Speed with streamlines, and pressure. If the run has time means: those, and the rms.
void plot_flow(const std::filesystem::path& path, const Reader& file, const Plane& plane);

/// A run's profiles as curves, and the reference as points.
void plot_profiles(const std::filesystem::path& path, const Case& flow,
                   const std::vector<Comparison>& comparisons, const std::string& reference_name);

}  // namespace knmesh::plot
