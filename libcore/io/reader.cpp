#include "io/reader.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/error.h"
#include "base/text.h"

namespace knmesh {
namespace {

[[noreturn]] void damaged(const std::string& file, std::string_view part) {
  throw InputError("{} is damaged or incomplete: cannot read {}", file, part);
}

hdf5::File open_file(const std::filesystem::path& path) {
  require_readable(path);
  if (!hdf5::File::is_hdf5(path)) {
    throw InputError("{} is not an HDF5 file{}", path.string(),
                     path.extension() == ".toml" ? "; a case file goes to knmesh-coarse" : "");
  }
  return hdf5::File::open(path,
                          [name = path.string()](const std::string& part) { damaged(name, part); });
}

std::string describe(FileKind kind) {
  constexpr std::array<std::string_view, 4> kDescriptions{
      "a coarse run (from knmesh-coarse)", "a sensors file (from knmesh-sense)",
      "a map (from knmesh-map)", "a refined run (from knmesh-refined)"};
  return std::string(name_of(kind, kDescriptions));
}

}  // namespace

Reader::Reader(const std::filesystem::path& path)
    : name_(path.string()),
      file_(open_file(path)),
      kind_(read_kind()),
      flow_(read_case()),
      mesh_(read_mesh()) {}

int Reader::format_version() const {
  return static_cast<int>(std::clamp(file_.number("/", "format_version"), 0.0, 1e9));
}

FileKind Reader::read_kind() const {
  if (!file_.has("/", "format") || !file_.has("/", "format_version") ||
      file_.text("/", "format") != "knmesh") {
    throw InputError("{} is an HDF5 file, but not one of knmesh's", name_);
  }
  if (format_version() > kFormatVersion) {
    throw InputError("{} has format version {}, but this knmesh reads up to {}; use a newer knmesh",
                     name_, format_version(), kFormatVersion);
  }
  if (format_version() < 1) damaged(name_, "format_version");
  return static_cast<FileKind>(choose(file_.text("/", "kind"), kFileKindNames, name_ + ": kind"));
}

Case Reader::read_case() const {
  const std::vector<std::string> texts = file_.read_texts("/case");
  if (texts.size() != 1) damaged(name_, "/case");
  return parse_case(texts[0], name_ + ":/case");
}

CellSet Reader::read_leaves(int level, const Grid& grid) const {
  const hdf5::Table table = file_.open_table(leaves_path(level));
  if (table.columns != 4) damaged(name_, table.name);
  std::vector<double> rows(4 * table.rows);
  read_finite(table, 0, table.rows, rows.data());
  std::vector<Span> spans(table.rows);
  for (Index k = 0; k < table.rows; ++k) {
    const auto number = [&](int column, int most) {
      const double value = rows[4 * k + column];
      if (value < 0 || value > most) damaged(name_, table.name);
      return static_cast<int>(value);
    };
    spans[k] = {number(0, grid.cells[2] - 1), number(1, grid.cells[1] - 1),
                number(2, grid.cells[0]), number(3, grid.cells[0])};
  }
  CellSet leaves(spans);
  if (leaves.spans() != spans) damaged(name_, table.name);  // Their order is that of the fields.
  return leaves;
}

Mesh Reader::read_mesh() const {
  const double levels = file_.number("/mesh", "levels");
  const double spacing = file_.number("/mesh", "spacing");
  const std::vector<double> cells = file_.numbers("/mesh", "cells", 3);
  const std::optional<Cell> expected =
      spacing > 0 ? whole_cells(flow_, flow_.length / spacing) : std::nullopt;
  const bool levels_fit = levels >= 1 && levels <= kMostLevels;
  if (!levels_fit || !expected || !std::equal(cells.begin(), cells.end(), expected->begin())) {
    damaged(name_, "/mesh");
  }
  Grid base = make_grid(flow_, flow_.length / spacing);
  base.spacing = spacing;
  std::vector<CellSet> leaves(static_cast<int>(levels));
  for (int level = 0; level < levels; ++level)
    leaves[level] = read_leaves(level, base.refined(level));
  try {
    return Mesh::from_leaves(base, leaves);
  } catch (const InputError& error) {
    throw InputError("{} is damaged: {}", name_, error.what());
  }
}

void Reader::require(std::initializer_list<FileKind> kinds) const {
  if (std::find(kinds.begin(), kinds.end(), kind_) != kinds.end()) return;
  std::vector<std::string> wanted;
  for (const FileKind kind : kinds) wanted.push_back(describe(kind));
  throw InputError("{} is {}, but this needs {}", name_, describe(kind_),
                   fmt::join(wanted, " or "));
}

void Reader::apply(const Overrides& overrides) {
  if (overrides.empty()) return;
  Case changed = parse_case(flow_.text, name_ + ":/case", overrides);
  const auto refuse = [&](std::string_view what, std::string_view tool) {
    throw InputError("--set cannot change {} of {}; run {} again instead", what, name_, tool);
  };
  if (!covers(mesh_.grid(0), changed)) refuse("the domain or the periodic faces", "knmesh-coarse");
  if (changed.length != flow_.length) refuse("flow.length", "knmesh-coarse");
  if (changed.resolution != flow_.resolution) refuse("domain.resolution", "knmesh-coarse");
  if (kind_ == FileKind::kMap && changed.mesh != flow_.mesh) refuse("the mesh", "knmesh-map");
  flow_ = std::move(changed);
}

void Reader::relabel(const Overrides& overrides) {
  if (changes_physics(overrides))
    throw InputError("--set cannot change the physics that {} was made with", name_);
  apply(overrides);
}

std::vector<std::string> Reader::field_names() const {
  std::vector<std::string> names;
  for (const FieldKind& kind : kFieldKinds) {
    if (has_field(kind.name)) names.emplace_back(kind.name);
  }
  return names;
}

hdf5::Table Reader::open_table(const std::string& path, int columns) const {
  hdf5::Table table = file_.open_table(path);
  if (table.rows != mesh_.cells() || table.columns != columns) damaged(name_, path);
  return table;
}

void Reader::read_finite(const hdf5::Table& table, Index begin, Index end, double* values) const {
  file_.read_rows(table, begin, end, values);
  if (!std::all_of(values, values + (end - begin) * table.columns,
                   [](double v) { return std::isfinite(v); })) {
    throw InputError("{} is damaged: {} holds a value that is not finite", name_, table.name);
  }
}

Field Reader::field(std::string_view name) const {
  const auto* kind = std::find_if(kFieldKinds.begin(), kFieldKinds.end(),
                                  [&](const FieldKind& k) { return k.name == name; });
  if (kind == kFieldKinds.end() || !has_field(name))
    throw InputError("{} has no field {}", name_, name);
  Field result{std::string(name), kind->is_vector ? flow_.dimension : 1, {}};
  const hdf5::Table table = open_table(field_path(name), result.components);
  result.values.resize(table.rows * table.columns);
  read_finite(table, 0, table.rows, result.values.data());
  return result;
}

RunVelocity Reader::run_velocity(std::string_view name) const {
  RunVelocity run{flow_, mesh_, field(name), {}};
  if (name == "velocity" || (name == "mean_velocity" && !walls_depend_on_time(flow_))) {
    run.wall_time = summary().time * flow_.time_unit();
  }
  return run;
}

LevelRule Reader::rule() const {
  return {file_.number("/map", "threshold"), file_.number("/map", "scale")};
}

RunSummary Reader::summary() const {
  const auto count = [&](const std::string& name) {
    const double value = file_.number("/run", name);
    if (std::isnan(value) || value < 0 || value > 1e18) damaged(name_, name);
    return static_cast<Index>(value);
  };
  RunSummary result;
  result.steps = count("steps");
  result.time = file_.number("/run", "time");
  result.seconds = file_.number("/run", "seconds");
  result.mlups = file_.number("/run", "mlups");
  result.mass_drift = file_.number("/run", "mass_drift");
  result.converged = count("converged") != 0;
  if (file_.has("/run", "change")) result.change = file_.number("/run", "change");
  result.samples = count("samples");
  return result;
}

void Reader::restore(Solver& solver) const {
  const Case stored = read_case();
  const Case& wanted = solver.flow();
  if (wanted.model.lattice != stored.model.lattice || wanted.velocity != stored.velocity ||
      wanted.model.lattice_velocity != stored.model.lattice_velocity) {
    throw InputError(
        "the flow in {} cannot go on with another model.lattice, model.lattice_velocity or "
        "flow.velocity; run it again with the new value",
        name_);
  }
  const int count = population_count(stored.model.lattice);
  const hdf5::Table table = open_table("/run/populations", count);
  std::vector<double> rows(std::min(kRowsPerTransfer, table.rows) * count);
  for (Index first = 0; first < table.rows; first += kRowsPerTransfer) {
    const Index size = std::min(kRowsPerTransfer, table.rows - first);
    read_finite(table, first, first + size, rows.data());
    parallel_chunks(size, [&](Index begin, Index end) {
      PopulationBatch& batch = scratch_populations();
      for (Index i = begin; i < end; ++i) {
        for (int q = 0; q < count; ++q) batch[q][i - begin] = rows[i * count + q];
      }
      solver.write(first + begin, first + end, batch);
    });
  }
  solver.set_steps(summary().steps);
}

}  // namespace knmesh
