#pragma once

#include <filesystem>
#include <span>
#include <string>

#include "geometry/openings.h"

namespace knmesh::plot {

/// A part along each axis and from a corner, with a colour for each patch and the openings'
/// numbers, from 1. It writes a .png or an .svg.
void plot_part(const std::filesystem::path& path, const std::string& title, const Surface& part,
               std::span<const Opening> openings);

}  // namespace knmesh::plot
