#include "io/writer.h"

#include <algorithm>

#include "solver/fields.h"

namespace knmesh {

using hdf5::Type;

std::string_view version() { return KNMESH_VERSION; }

Writer::Writer(const std::filesystem::path& path, FileKind kind, const Case& flow, const Mesh& mesh,
               const History& history)
    : output_(path),
      file_(
          hdf5::File::create(output_.temporary(), [this](const std::string&) { output_.fail(); })),
      cells_(mesh.cells()),
      real_(flow.model.precision == Precision::kFloat ? Type::kFloat : Type::kDouble) {
  file_.set_text("/", "format", "knmesh");
  file_.set("/", "format_version", {kFormatVersion}, Type::kInt32);
  file_.set_text("/", "kind", std::string(name_of(kind, kFileKindNames)));
  file_.set_text("/", "knmesh_version", std::string(version()));
  file_.write_texts("/case", {flow.text});
  file_.write_texts("/history", history);
  write_mesh(mesh);
}

void Writer::write_mesh(const Mesh& mesh) {
  const Grid& base = mesh.grid(0);
  file_.set("/mesh", "dimension", {1.0 * base.dimension}, Type::kInt32);
  file_.set("/mesh", "levels", {1.0 * mesh.levels()}, Type::kInt32);
  file_.set("/mesh", "cells", {base.cells.begin(), base.cells.end()}, Type::kInt32);
  file_.set("/mesh", "periodic", {base.periodic.begin(), base.periodic.end()}, Type::kInt32);
  file_.set("/mesh", "spacing", {base.spacing}, Type::kDouble);
  for (int level = 0; level < mesh.levels(); ++level) {
    const std::vector<Span>& spans = mesh.leaves(level).cells().spans();
    std::vector<double> rows;
    rows.reserve(4 * spans.size());
    for (const Span& span : spans) {
      for (const int number : {span.z, span.y, span.begin, span.end}) rows.push_back(number);
    }
    const hdf5::Table table =
        file_.create_table(leaves_path(level), std::ssize(spans), 4, Type::kInt32);
    file_.write_rows(table, 0, table.rows, rows.data());
  }
}

void Writer::write_table(const std::string& path, const LazyField& field) {
  const hdf5::Table table = file_.create_table(path, cells_, field.components, real_);
  std::vector<double> rows(std::min(kRowsPerTransfer, cells_) * field.components);
  for (Index first = 0; first < cells_; first += kRowsPerTransfer) {
    const Index count = std::min(kRowsPerTransfer, cells_ - first);
    parallel_chunks(count, [&](Index begin, Index end) {
      field.fill(first + begin, first + end, &rows[begin * field.components]);
    });
    file_.write_rows(table, first, first + count, rows.data());
  }
}

void Writer::add(const LazyField& field) { write_table(field_path(field.name), field); }

void Writer::add(const Field& field) {
  file_.write_rows(file_.create_table(field_path(field.name), cells_, field.components, real_), 0,
                   cells_, field.values.data());
}

void Writer::add_run(const Solver& solver, const RunSummary& summary) {
  file_.set("/run", "steps", {static_cast<double>(summary.steps)}, Type::kInt64);
  file_.set("/run", "time", {summary.time}, Type::kDouble);
  file_.set("/run", "seconds", {summary.seconds}, Type::kDouble);
  file_.set("/run", "mlups", {summary.mlups}, Type::kDouble);
  file_.set("/run", "mass_drift", {summary.mass_drift}, Type::kDouble);
  file_.set("/run", "converged", {summary.converged ? 1.0 : 0.0}, Type::kInt32);
  if (summary.change) file_.set("/run", "change", {*summary.change}, Type::kDouble);
  file_.set("/run", "samples", {static_cast<double>(summary.samples)}, Type::kInt64);
  write_table("/run/populations", population_field(solver));
  add(velocity_field(solver));
  add(pressure_field(solver));
}

void Writer::add_rule(const LevelRule& rule) {
  file_.set("/map", "threshold", {rule.threshold}, Type::kDouble);
  file_.set("/map", "scale", {rule.scale}, Type::kDouble);
}

void Writer::commit() {
  file_.close();
  output_.commit();
}

}  // namespace knmesh
