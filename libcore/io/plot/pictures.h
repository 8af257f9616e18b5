#pragma once

#include <span>
#include <string>
#include <vector>

#include "geometry/openings.h"
#include "io/plot/canvas.h"
#include "io/reader.h"
#include "mesh/field.h"
#include "results/time_series.h"
#include "results/validation.h"
#include "sampling/slice.h"
#include "sampling/wall_mesh.h"

namespace knmesh::plot {

struct SensorStyle {
  /// Whether to show `normalised_levels` instead of log10 K.
  bool normalised = false;
  std::optional<double> contour;
};

// Each function returns the bytes of a picture.

/// The four sensors side by side, with the density and its gradient if the file has them.
std::string plot_sensors(Format format, const Reader& file, const Plane& plane,
                         const SensorStyle& style);

/// The level of each leaf, with the outlines of those that are large enough to see.
std::string plot_levels(Format format, const Reader& file, const Plane& plane);

/// A map's levels, beside the reason for each leaf's level.
std::string plot_reasons(Format format, const Reader& file, const Plane& plane);

/// The speed with streamlines, the pressure, and the density if it is stored. If the run has time
/// averages, they are shown instead, with the rms velocity.
std::string plot_flow(Format format, const Reader& file, const Plane& plane);

enum class FlowField { kSpeed, kPressure, kDensity, kFluctuation, kLevels };

/// One of those images alone, without a heading, for a page that has its own captions.
std::string plot_field(Format format, const Reader& file, const Plane& plane, FlowField field);

/// A run's profiles as curves, and the reference as points.
std::string plot_profiles(Format format, const Case& setup,
                          const std::vector<Comparison>& comparisons,
                          const std::string& reference_name);

/// Draws a panel for each of `columns`, with a curve for each series against its first column. A
/// row of NaN breaks a curve. If the first column is the time, the axis ranges ignore the first
/// quarter of the run, which holds the start-up transient.
std::string plot_series(Format format, const std::string& title, const std::vector<Series>& series,
                        const std::vector<std::string>& columns, const CaseUnits& units);

/// Draws a part along each axis and from a corner. Each patch has a colour,
/// and the openings are numbered from 1.
std::string plot_part(Format format, const std::string& title, const Surface& part,
                      std::span<const Opening> openings);

/// Draws the four fields of `WallValues`: in 3D on the walls, from two opposite sides, and in 2D as
/// curves along the axis on which the walls are longest.
std::string plot_surface(Format format, const std::string& title, const Case& setup,
                         const WallMesh& wall, const std::vector<Field>& fields);

enum class WallField { kPressure = 0, kPressureCoefficient, kShearStress, kTawss = 4, kOsi };

/// One of those fields alone, without a heading. In 3D, it is one of the two `scene_views`.
std::string plot_wall(Format format, const Case& setup, const WallMesh& wall,
                      const std::vector<Field>& fields, WallField field, int view);

/// The bodies, with arrows for a stream around them, or with the names of their ports.
std::string plot_scene(Format format, const Case& setup, const WallMesh& wall);

}  // namespace knmesh::plot
