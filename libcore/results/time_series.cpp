#include <fmt/format.h>

#include <algorithm>
#include <regex>

#include "base/error.h"
#include "base/text.h"
#include "case/drive.h"
#include "results/time_series.h"

namespace knmesh {
namespace {

void add_columns(Series& series, std::string_view prefix, int dimension) {
  for (int axis = 0; axis < dimension; ++axis)
    series.columns.push_back({fmt::format("{}{}", prefix, kAxisNames[axis]), {}});
}

/// Fills the next row of a series from left to right.
class RowWriter {
 public:
  explicit RowWriter(Series& series) : column_(series.columns.begin()) {}

  void add(double value) { column_++->values.push_back(value); }
  void add(const double* values, int count) {
    for (int k = 0; k < count; ++k) add(values[k]);
  }

 private:
  std::vector<Series::Column>::iterator column_;
};

/// Makes a series from a table with these `columns`, whose rows belong to the last `times`.
Series series_of(const std::string& name, const std::vector<std::string>& columns,
                 std::span<const double> times, const Records::Table& table) {
  times = times.last(table.size() / columns.size());
  Series series{name, {{"time", {times.begin(), times.end()}}}};
  for (const std::string& column : columns) series.columns.push_back({column, {}});
  for (std::size_t k = 0; k < times.size() * columns.size(); ++k)
    series.columns[1 + k % columns.size()].values.push_back(table[k]);
  return series;
}

/// For each line probe: distance, x, y, z, ux, uy, uz and the `scalars`, by their names. Points
/// inside a body are left out.
std::vector<Series> line_series(const RunVelocity& run, const std::vector<Field>& scalars) {
  const int dimension = run.setup.dimension;
  const Sampler velocities = run.sampler();

  std::vector<Series> result;
  for (const Probe& line : probes_of(run.setup, false)) {
    Series& series = result.emplace_back(Series{line.name, {{"distance", {}}}});
    add_columns(series, "", dimension);
    add_columns(series, "u", dimension);
    for (const Field& scalar : scalars) series.columns.push_back({scalar.name, {}});
    for (int k = 0; k < line.points; ++k) {
      const Vec offset = static_cast<double>(k) / (line.points - 1) * (line.to - line.from);
      const Vec point = line.from + offset;
      if (run.setup.body_around(point) != nullptr) continue;
      RowWriter row(series);
      row.add(norm(offset));
      row.add((point + run.setup.origin).data(), dimension);
      row.add(velocities(point).value.data(), dimension);
      for (const Field& scalar : scalars) row.add(Sampler(run.mesh, scalar)(point).value[0]);
    }
  }
  return result;
}

}  // namespace

std::vector<Series> force_series(const Case& setup, const Records& records) {
  return force_series(setup, records, wind_axes(setup));
}

std::vector<Series> force_series(const Case& setup, const Records& records,
                                 const std::array<Vec, 3>& axes) {
  const int dimension = setup.dimension;
  std::vector<Series> result;
  for (std::size_t body = 0; body < records.forces.size(); ++body) {
    Series& series = result.emplace_back(
        Series{setup.bodies[body].name,
               {{"time", {}}, {"drag_coefficient", {}}, {"lift_coefficient", {}}}});
    if (dimension == 3) series.columns.push_back({"side_coefficient", {}});
    add_columns(series, "f", dimension);
    const double unit = setup.dynamic_pressure() * records.areas[body];
    for (std::size_t k = 0; k < records.times.size(); ++k) {
      Vec force{};
      std::copy_n(&records.forces[body][k * dimension], dimension, force.begin());
      RowWriter row(series);
      row.add(records.times[k]);
      for (int axis = 0; axis < dimension; ++axis) row.add(dot(force, axes[axis]) / unit);
      row.add(force.data(), dimension);
    }
  }
  return result;
}

std::vector<Series> torque_series(const Case& setup, const Records& records) {
  std::vector<Series> result;
  result.reserve(records.torques.size());
  for (std::size_t body = 0; body < records.torques.size(); ++body) {
    result.push_back(series_of(setup.bodies[body].name, {"tx", "ty", "tz"}, records.times,
                               records.torques[body]));
  }
  return result;
}

std::vector<Series> port_series(const Case& setup, const Records& records) {
  const std::vector<OpenPatch> open = open_patches(setup);
  const std::vector<std::string> columns{"flow_rate", "pressure"};
  std::vector<Series> result;
  result.reserve(records.ports.size());
  for (std::size_t port = 0; port < records.ports.size(); ++port)
    result.push_back(series_of(open[port].name, columns, records.times, records.ports[port]));
  return result;
}

std::vector<Series> probe_series(const Case& setup, const Records& records) {
  const std::vector<Probe> points = probes_of(setup, true);
  std::vector<std::string> columns{"ux", "uy", "uz", "pressure"};
  if (setup.dimension == 2) std::erase(columns, "uz");
  std::vector<Series> result;
  result.reserve(records.probes.size());
  for (std::size_t probe = 0; probe < records.probes.size(); ++probe)
    result.push_back(series_of(points[probe].name, columns, records.times, records.probes[probe]));
  return result;
}

Quantity quantity_of_column(std::string name) {
  using enum Quantity;
  static const std::vector<std::pair<std::regex, Quantity>> kColumns{
      {std::regex("time"), kTime},
      {std::regex("[xyz]|dx|distance"), kLength},
      {std::regex("area"), kArea},
      {std::regex("u[xyz]|velocity"), kSpeed},
      {std::regex("f[xyz]"), kForce},
      {std::regex("t[xyz]"), kTorque},
      {std::regex("flow_rate"), kFlowRate},
      {std::regex("density"), kDensity},
      {std::regex("pressure(_above.*)?|wall_shear_stress(_[xyz])?|tawss|TAWSS"), kPressure}};
  name = replaced(replaced(replaced(name, " ", "_"), "mean_", ""), "rms_", "");
  for (const auto& [pattern, quantity] : kColumns) {
    if (std::regex_match(name, pattern)) return quantity;
  }
  return kNumber;
}

std::vector<Series> with_shown_times(std::vector<Series> series, const CaseUnits& units) {
  for (Series& one : series) {
    if (one.columns[0].name != "time") continue;
    for (double& time : one.columns[0].values) time = units.time(time);
  }
  return series;
}

std::vector<Series> read_series(const Reader& file, SeriesKind kind, bool means) {
  file.require_run();
  const Case& setup = file.setup();
  const auto required = [&](std::vector<Series> series, std::string_view needed) {
    if (series.empty()) throw InputError("the case '{}' has no {}", setup.name, needed);
    return with_shown_times(std::move(series), setup.units());
  };
  switch (kind) {
    case SeriesKind::kForces:
      return required(force_series(setup, file.records()), "[[body]]");
    case SeriesKind::kTorques:
      return required(torque_series(setup, file.records()), "[[body]] whose torque was recorded");
    case SeriesKind::kPorts:
      return required(port_series(setup, file.records()),
                      "inlet or outlet whose flow was recorded");
    case SeriesKind::kProbes:
      return required(probe_series(setup, file.records()), "[[probe]] with a point");
    case SeriesKind::kHistory:
      if (const std::optional<MeshHistory> history = file.mesh_history()) {
        return with_shown_times({{std::string(name_of(setup.mesh.sensor, kSensorNames)),
                                  {{"time", history->times},
                                   {"effective_cells", history->effective_cells},
                                   {"threshold", history->thresholds}}}},
                                setup.units());
      }
      throw InputError("this run has no mesh history; only knmesh-refined --adapt records one");
    case SeriesKind::kLines:
      break;
  }
  const std::string prefix = means ? "mean_" : "";
  std::vector<Field> scalars{file.field(prefix + "pressure")};
  scalars[0].name = "pressure";
  if (!means && file.has_field("density")) scalars.push_back(file.field("density"));
  return required(line_series(file.run_velocity(prefix + "velocity"), scalars),
                  "[[probe]] with from and to; add one with --set probe.NAME.from=[...] --set "
                  "probe.NAME.to=[...]");
}

}  // namespace knmesh
