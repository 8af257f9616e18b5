#pragma once

#include <string_view>
#include <vector>

#include "io/reader.h"
#include "timeseries/series.h"

namespace knmesh {

enum class SeriesKind { kForces, kProbes, kLines, kHistory, kTorques, kPorts };
inline constexpr std::array<std::string_view, 6> kSeriesKindNames{"forces",  "probes",  "lines",
                                                                  "history", "torques", "ports"};

/// What a column or a field of this name measures. Its words may have spaces between them.
Quantity quantity_of_column(std::string name);

/// Converts the convective times of series to those that the user sees.
std::vector<Series> with_shown_times(std::vector<Series> series, const CaseUnits& units);

/// A file's series of one kind, with the times that the user sees. Lines use the time averages if
/// `means` is set. Throws an InputError if the file has none.
std::vector<Series> read_series(const Reader& file, SeriesKind kind, bool means);

/// For each body: time, drag_coefficient, lift_coefficient and in 3D side_coefficient, and then the
/// force as fx, fy and fz. Drag is along `stream_direction`, and lift across it towards `flow.up`.
std::vector<Series> force_series(const Case& setup, const Records& records);
/// The same with the case's `wind_axes`, which take time to find if an inlet has a formula.
std::vector<Series> force_series(const Case& setup, const Records& records,
                                 const std::array<Vec, 3>& axes);

/// For each body that has it recorded: time, and the torque about its centre as tx, ty and tz.
std::vector<Series> torque_series(const Case& setup, const Records& records);

/// For each inlet and outlet that was recorded: time, flow_rate and pressure.
std::vector<Series> port_series(const Case& setup, const Records& records);

/// For each point probe: time, ux, uy, uz and pressure.
std::vector<Series> probe_series(const Case& setup, const Records& records);

}  // namespace knmesh
