#include "io/writer.h"

#include <algorithm>

#include "base/ranks.h"
#include "io/shared_rows.h"
#include "sensor/sensors.h"
#include "solver/fields.h"
#include "solver/footprint.h"

namespace knmesh {

using hdf5::Type;

std::string_view version() { return KNMESH_VERSION; }

Writer::Writer(const std::filesystem::path& path, FileKind kind, const Case& setup,
               const Mesh& mesh, const History& history, const OwnLeaves* own)
    : own_(own == nullptr ? all_.emplace(mesh) : *own),
      cells_(mesh.cells()),
      real_(setup.model.precision == Precision::kFloat ? Type::kFloat : Type::kDouble),
      pressure_type_(setup.pressure_datum == 0 && setup.has_constant_reference() &&
                             !setup.has_resistances()
                         ? real_
                         : Type::kDouble) {
  if (!ranks::is_first()) return;
  file_.emplace(hdf5::File::create(output_.emplace(path).temporary(),
                                   [path](const std::string& /*name*/) { fail_to_write(path); }));
  file_->set_text("/", "format", "knmesh");
  file_->set("/", "format_version", {kFormatVersion}, Type::kInt32);
  file_->set_text("/", "kind", std::string(name_of(kind, kFileKindNames)));
  file_->set_text("/", "knmesh_version", std::string(version()));
  file_->write_texts("/case", {setup.text});
  file_->write_texts("/history", history);
  write_mesh(mesh);
  for (std::size_t body = 0; body < setup.bodies.size(); ++body) {
    if (const auto& surface = setup.bodies[body].surface) write_surface(body_path(body), *surface);
  }
}

void Writer::write_mesh(const Mesh& mesh) {
  const Grid& base = mesh.grid(0);
  file_->set("/mesh", "dimension", {1.0 * base.dimension}, Type::kInt32);
  file_->set("/mesh", "levels", {1.0 * mesh.levels()}, Type::kInt32);
  file_->set("/mesh", "cells", {base.cells.begin(), base.cells.end()}, Type::kInt32);
  file_->set("/mesh", "periodic", {base.periodic.begin(), base.periodic.end()}, Type::kInt32);
  file_->set("/mesh", "spacing", {base.spacing}, Type::kDouble);
  file_->set("/mesh", "origin", {base.origin.begin(), base.origin.end()}, Type::kDouble);
  for (int level = 0; level < mesh.levels(); ++level) {
    write_cells(leaves_path(level), mesh.leaves(level).cells());
    if (mesh.solids(level).size() > 0) write_cells(solids_path(level), mesh.solids(level).cells());
  }
}

void Writer::write_cells(const std::string& path, const CellSet& cells) {
  std::vector<double> rows;
  rows.reserve(4 * cells.spans().size());
  for (const Span& span : cells.spans()) {
    for (const int number : {span.z, span.y, span.begin, span.end}) rows.push_back(number);
  }
  file_->write_table(path, rows, 4, Type::kInt32);
}

void Writer::write_surface(const std::string& group, const Surface& surface) {
  std::vector<double> rows;
  for (const Vec& vertex : surface.vertices) rows.insert(rows.end(), vertex.begin(), vertex.end());
  file_->write_table(group + "/vertices", rows, 3, Type::kDouble);
  rows.clear();
  for (const auto& [corners, shell, patch] : surface.facets) {
    rows.insert(rows.end(), corners.begin(), corners.end());
    rows.push_back(shell);
  }
  file_->write_table(group + "/triangles", rows, 4, Type::kInt32);
  if (!surface.oriented) return;
  rows.clear();
  for (const Surface::Facet& facet : surface.facets) rows.push_back(facet.patch);
  file_->write_table(group + "/patches", rows, 1, Type::kInt32);
  file_->write_texts(group + "/patch_names", surface.patches);
}

void Writer::write_loads(const std::string& path, const std::vector<Load>& loads) {
  std::vector<double> rows;
  for (const auto& [force, torque] : loads) {
    for (const Vec& part : {force, torque}) rows.insert(rows.end(), part.begin(), part.end());
  }
  file_->write_table(path, rows, 6, Type::kDouble);
}

void Writer::write_records(const Records& records, int dimension) {
  if (records.forces.empty() && records.ports.empty() && records.probes.empty()) return;
  file_->write_table("/run/times", records.times, 1, Type::kDouble);
  for (std::size_t body = 0; body < records.forces.size(); ++body) {
    file_->write_table(body_path(body) + "/force", records.forces[body], dimension, Type::kDouble);
    file_->set(body_path(body), "reference_area", {records.areas[body]}, Type::kDouble);
    file_->write_table(body_path(body) + "/torque", records.torques[body], 3, Type::kDouble);
    write_loads(body_path(body) + "/patch_loads", records.patch_loads[body]);
    if (!records.late_patch_loads[body].empty())
      write_loads(body_path(body) + "/late_patch_loads", records.late_patch_loads[body]);
  }
  for (std::size_t port = 0; port < records.ports.size(); ++port) {
    file_->write_table(port_path(port) + "/flow", records.ports[port], 2, Type::kDouble);
    file_->set(port_path(port), "area", {records.port_areas[port]}, Type::kDouble);
  }
  for (std::size_t probe = 0; probe < records.probes.size(); ++probe) {
    file_->write_table(probe_path(probe), records.probes[probe], dimension + 1, Type::kDouble);
  }
}

void Writer::write_table(const std::string& path, const LazyField& field, Type type) {
  std::optional<hdf5::Table> table;
  if (file_) table.emplace(file_->create_table(path, cells_, field.components, type));
  write_shared(own_, cells_, field, [&](Index begin, Index end, const double* rows) {
    file_->write_rows(*table, begin, end, rows);
  });
  if (table) file_->finish(std::move(*table));
}

void Writer::add(const LazyField& field) {
  write_table(field_path(field.name), field,
              field.name.ends_with("pressure") ? pressure_type_ : real_);
}

void Writer::add(const Field& field) {
  add(LazyField{field.name, field.components, [&](Index begin, Index end, double* rows) {
                  std::copy_n(&field.values[begin * field.components],
                              (end - begin) * field.components, rows);
                }});
}

void Writer::write_summary(const RunSummary& summary, double pressure_datum) {
  file_->set("/run", "steps", {static_cast<double>(summary.steps)}, Type::kInt64);
  file_->set("/run", "time", {summary.time}, Type::kDouble);
  file_->set("/run", "seconds", {summary.seconds}, Type::kDouble);
  file_->set("/run", "mlups", {summary.mlups}, Type::kDouble);
  file_->set("/run", "mass_drift", {summary.mass_drift}, Type::kDouble);
  for (const auto& [name, member] : kOptionalResults) {
    if (const std::optional<double>& value = summary.*member)
      file_->set("/run", name, {*value}, Type::kDouble);
  }
  for (const auto& [name, member] : kOptionalVectors) {
    if (const std::optional<Vec>& value = summary.*member)
      file_->set("/run", name, {value->begin(), value->end()}, Type::kDouble);
  }
  file_->set("/run", "converged", {summary.converged ? 1.0 : 0.0}, Type::kInt32);
  file_->set("/run", "samples", {static_cast<double>(summary.samples)}, Type::kInt64);
  file_->set("/run", "pressure_datum", {pressure_datum}, Type::kDouble);
}

void Writer::add_run(const Solver& solver, const RunSummary& summary, const Records& records) {
  std::vector<double> entries;
  for (const auto& [key, value] : solver.boundary_history()) {
    entries.insert(entries.end(), key.begin(), key.end());
    entries.push_back(value);
  }
  if (file_) {
    write_summary(summary, solver.setup().pressure_datum);
    const ReferencePressure reference = solver.reference_pressure();
    const auto& [x, y, z] = reference.gradient;
    file_->set("/run", kReferencePressure, {reference({}), x, y, z}, Type::kDouble);
    write_records(records, solver.setup().dimension);
    file_->write_table(kBoundaryHistoryPath, entries, 1, Type::kDouble);
  }
  write_table("/run/populations", population_field(solver), real_);
  add(velocity_field(solver));
  add(pressure_field(solver));
  if (solver.setup().model.fluid() != Fluid::kIncompressible) add(density_field(solver));
}

void Writer::add_warnings(const Warnings& warnings) {
  if (!file_) return;
  std::vector<std::string> lines;
  for (const Warning& warning : warnings) lines.push_back(warning.code + ": " + warning.message);
  file_->set("/run", "warning_count", {static_cast<double>(lines.size())}, Type::kInt32);
  if (!lines.empty()) file_->write_texts(kWarningsPath, lines);
}

void Writer::add_wall_shear(const std::vector<double>& table) {
  if (file_ && !table.empty()) file_->write_table(kWallShearPath, table, 4, Type::kDouble);
}

void Writer::add_adaptation(const MeshHistory& history, const MeshFrames& frames) {
  if (!file_) return;
  file_->set("/adapt", "seconds", {history.seconds}, Type::kDouble);
  file_->write_table("/adapt/times", history.times, 1, Type::kDouble);
  file_->write_table("/adapt/effective_cells", history.effective_cells, 1, Type::kDouble);
  file_->write_table("/adapt/thresholds", history.thresholds, 1, Type::kDouble);
  std::vector<double> times;
  for (const auto& [time, splits] : frames.all()) {
    for (int level = 0; level < std::ssize(splits); ++level)
      write_cells(frame_path(times.size(), level), splits[level]);
    times.push_back(time);
  }
  file_->write_table("/adapt/frame_times", times, 1, Type::kDouble);
}

void Writer::add_map(const RefinementMap& map) {
  const auto fill = [&](Index begin, Index end, double* rows) {
    for (Index leaf = begin; leaf < end; ++leaf) *rows++ = static_cast<int>(map.reasons[leaf]);
  };
  write_table("/map/reasons", {"reason", 1, fill}, Type::kInt8);
  if (!file_) return;
  const LevelRule& rule = map.rule;
  file_->set("/map", "threshold", {rule.threshold}, Type::kDouble);
  file_->set("/map", "scale", {rule.scale}, Type::kDouble);
  file_->set("/map", "margin", {1.0 * rule.margin}, Type::kInt32);
  file_->set("/map", "goal", {1.0 * static_cast<int>(rule.goal)}, Type::kInt32);
  file_->set("/map", "tidy", {rule.tidy ? 1.0 : 0.0}, Type::kInt32);
}

void Writer::commit() {
  if (file_) {
    file_->close();
    output_->flush();
    file_->verify(output_->temporary());
    output_->commit();
  }
  ranks::barrier();
}

double run_file_bytes(const Case& setup, const Mesh& mesh, bool sensing) {
  const int dimension = setup.dimension;
  const int densities = setup.model.fluid() == Fluid::kIncompressible ? 0 : 1;
  const int fields = populations_per_cell(setup.model) + dimension + 1 + densities;
  const int flow_averages = setup.time.average_from ? 2 * dimension + 1 : 0;
  const int means = sensing ? kFlowSensors + densities : flow_averages;
  const int others = sensing ? 1 : setup.time.steady ? dimension : 0;
  // A point of a wall has 12 numbers of state, and 4 of results.
  return (flow_averages > 0 && !sensing ? 16 * 8 * wall_points(setup, mesh) : 0) +
         static_cast<double>(mesh.cells()) *
             ((fields + means) * bytes_of(setup.model.precision) + 8 * (means + others));
}

}  // namespace knmesh
