#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "analysis/flow_fields.h"
#include "analysis/records.h"

namespace knmesh {

/// A table for one body or probe. Its first column is the time, or the distance along a line.
struct Series {
  struct Column {
    std::string name;
    std::vector<double> values;
  };

  std::string name;
  std::vector<Column> columns;

  [[nodiscard]] const std::vector<double>& column(std::string_view wanted) const;
};

/// For each body: time, drag_coefficient, lift_coefficient and in 3D side_coefficient, and then the
/// force as fx, fy and fz. Drag is along `stream_direction`, and lift across it towards `flow.up`.
std::vector<Series> force_series(const Case& setup, const Records& records);

/// For each body that has it recorded: time, and the torque about its centre as tx, ty and tz.
std::vector<Series> torque_series(const Case& setup, const Records& records);

/// For each inlet and outlet likewise: time, flow_rate and pressure.
std::vector<Series> port_series(const Case& setup, const Records& records);

/// For each point probe: time, ux, uy, uz and pressure.
std::vector<Series> probe_series(const Case& setup, const Records& records);

/// For each line probe: distance, x, y, z, ux, uy, uz and the `scalars`, by their names. Points
/// inside a body are left out.
std::vector<Series> line_series(const RunVelocity& run, const std::vector<Field>& scalars);

}  // namespace knmesh
