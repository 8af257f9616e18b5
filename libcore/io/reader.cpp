#include "io/reader.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "base/error.h"
#include "base/fingerprint.h"
#include "base/memory.h"
#include "base/ranks.h"
#include "base/text.h"
#include "base/text_file.h"
#include "case/grids.h"
#include "io/row_cache.h"
#include "mesh/balance.h"
#include "settings/model.h"

namespace knmesh {
namespace {

/// This must not change, since the fingerprints in stored checkpoints depend on it.
constexpr Index kRowsPerPiece = 16384;

[[noreturn]] void damaged(const std::string& file, std::string_view part) {
  throw InputError("{} is damaged or incomplete: cannot read {}", file, part);
}

[[noreturn]] void refuse(const std::string& file, std::string_view what, std::string_view tool) {
  throw InputError("--set cannot change {} of {}; run {} again instead", what, file, tool);
}

bool same_wall_buffers(const Case& a, const Case& b) {
  return std::ranges::equal(a.faces, b.faces, {}, &Face::wall_buffer, &Face::wall_buffer) &&
         std::ranges::equal(a.bodies, b.bodies, {}, &Body::wall_buffer, &Body::wall_buffer);
}

hdf5::File open_file(const std::filesystem::path& path) {
  require_readable(path);
  if (!hdf5::File::is_hdf5(path)) {
    throw InputError(
        "{} is not an HDF5 file{}", path.string(),
        path.extension() == ".toml" ? "; run a case file with knmesh-coarse or knmesh-auto" : "");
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

Reader::Reader(const std::filesystem::path& path, bool check_all)
    : name_(path.string()),
      file_(open_file(path)),
      kind_(read_kind()),
      setup_(read_case()),
      mesh_(read_mesh()) {
  choose_collision(setup_, mesh_.grid(0).spacing, mesh_.levels());
  // A small file is checked in full, which is cheap and finds damage in parts that are not read.
  constexpr std::uintmax_t kSmallFile = 50'000'000;
  if (ranks::is_first() && (check_all || std::filesystem::file_size(path) < kSmallFile))
    file_.check_all();
}

Reader::Reader(const std::filesystem::path& path, const Case& like)
    : name_(path.string()),
      file_(open_file(path)),
      kind_(read_kind()),
      setup_(case_like(like, file_.read_text("/case"), {})),
      mesh_(read_mesh()) {
  choose_collision(setup_, mesh_.grid(0).spacing, mesh_.levels());
}

void Reader::report_damage(const std::string& part) const { damaged(name_, part); }

int Reader::format_version() const {
  return static_cast<int>(std::clamp(file_.number("/", "format_version"), 0.0, 1e9));
}

FileKind Reader::read_kind() const {
  if (!file_.has("/", "format") || !file_.has("/", "format_version") ||
      file_.text("/", "format") != "knmesh") {
    throw InputError("{} is an HDF5 file, but not a knmesh file", name_);
  }
  if (format_version() > kFormatVersion) {
    throw InputError("{} has format version {}, but this knmesh reads up to {}; use a newer knmesh",
                     name_, format_version(), kFormatVersion);
  }
  if (format_version() < 1) damaged(name_, "format_version");
  return static_cast<FileKind>(choose(file_.text("/", "kind"), kFileKindNames, name_ + ": kind"));
}

Case Reader::read_case() const {
  return parse_case(
      file_.read_text("/case"), name_ + ":/case", {},
      [this](int body, const std::vector<std::string>& /*files*/) { return read_surface(body); });
}

Case Reader::case_like(const Case& like, std::string_view text, const Overrides& overrides) const {
  const auto load = [&](int body, const std::vector<std::string>& files) {
    if (body >= std::ssize(like.bodies) || like.bodies[body].form.files != files)
      refuse(name_, "the bodies", "knmesh-coarse");
    return like.bodies[body].surface;
  };
  return parse_case(text, name_ + ":/case", overrides, load, &like);
}

std::shared_ptr<const Surface> Reader::read_surface(int body) const {
  const std::vector<double> vertices = read_table(body_path(body) + "/vertices", kAbsent, 3);
  const std::vector<double> triangles = read_table(body_path(body) + "/triangles", kAbsent, 4);
  auto surface = std::make_shared<Surface>();
  for (std::size_t k = 0; k < vertices.size(); k += 3)
    surface->vertices.push_back({vertices[k], vertices[k + 1], vertices[k + 2]});
  const auto number = [&](double value, double least, double most) {
    if (value < least || value > most) damaged(name_, body_path(body));
    return static_cast<int>(value);
  };
  for (std::size_t k = 0; k < triangles.size(); k += 4) {
    Surface::Facet& facet = surface->facets.emplace_back();
    for (int c = 0; c < 3; ++c)
      facet.corners[c] =
          number(triangles[k + c], 0, static_cast<double>(surface->vertices.size()) - 1);
    facet.shell = number(triangles[k + 3], -2e9, 2e9);
  }
  if (triangles.empty()) damaged(name_, body_path(body));
  surface->oriented = file_.exists(body_path(body) + "/patches");
  if (!surface->oriented) return surface;
  surface->patches = file_.read_texts(body_path(body) + "/patch_names");
  const std::vector<double> patches =
      read_table(body_path(body) + "/patches", std::ssize(surface->facets), 1);
  for (std::size_t k = 0; k < patches.size(); ++k)
    surface->facets[k].patch =
        number(patches[k], -2e9, static_cast<double>(surface->patches.size()) - 1);
  return surface;
}

CellSet Reader::read_cells(const std::string& path, const Grid& grid) const {
  const std::vector<double> rows = read_table(path, kAbsent, 4);
  std::vector<Span> spans(rows.size() / 4);
  for (std::size_t k = 0; k < spans.size(); ++k) {
    const auto number = [&](int column, int most) {
      const double value = rows[4 * k + column];
      if (value < 0 || value > most) damaged(name_, path);
      return static_cast<int>(value);
    };
    spans[k] = {number(0, grid.cells[2] - 1), number(1, grid.cells[1] - 1),
                number(2, grid.cells[0]), number(3, grid.cells[0])};
  }
  CellSet leaves(spans);
  if (leaves.spans() != spans) damaged(name_, path);  // The fields rely on the spans' order.
  return leaves;
}

Mesh Reader::read_mesh() const {
  const double levels = file_.number("/mesh", "levels");
  const double spacing = file_.number("/mesh", "spacing");
  const std::vector<double> cells = file_.numbers("/mesh", "cells", 3);
  const std::optional<Cell> expected =
      spacing > 0 ? whole_cells(setup_, setup_.length / spacing) : std::nullopt;
  const bool levels_fit = levels >= 1 && levels <= kMostLevels;
  if (!levels_fit || !expected || !std::equal(cells.begin(), cells.end(), expected->begin())) {
    damaged(name_, "/mesh");
  }
  Grid base = make_grid(setup_, setup_.length / spacing);
  base.spacing = spacing;
  std::vector<CellSet> leaves(static_cast<int>(levels));
  std::vector<CellSet> solids(leaves.size());
  for (int level = 0; level < levels; ++level) {
    leaves[level] = read_cells(leaves_path(level), base.refined(level));
    if (file_.exists(solids_path(level)))
      solids[level] = read_cells(solids_path(level), base.refined(level));
  }
  try {
    return Mesh::from_leaves(base, leaves, std::move(solids));
  } catch (const InputError& error) {
    throw InputError("{} is damaged: {}", name_, error.what());
  }
}

void Reader::require(std::initializer_list<FileKind> kinds) const {
  if (std::find(kinds.begin(), kinds.end(), kind_) != kinds.end()) return;
  std::vector<std::string> wanted;
  for (const FileKind kind : kinds) wanted.push_back(describe(kind));
  throw InputError("{} is {}, but this command needs {}", name_, describe(kind_),
                   fmt::join(wanted, " or "));
}

void Reader::apply(const Overrides& overrides) {
  if (overrides.empty()) return;
  Case changed = case_like(setup_, setup_.text, overrides);
  const auto require_same = [&](bool same, std::string_view what) {
    if (!same) refuse(name_, what, "knmesh-coarse");
  };
  require_same(covers(mesh_.grid(0), changed), "the domain or the periodic faces");
  require_same(
      changed.model.fluid() == setup_.model.fluid() && changed.model.gamma == setup_.model.gamma,
      "the kind of fluid");
  require_same(changed.fluid_at == setup_.fluid_at, "domain.fluid_at");
  require_same(std::ranges::equal(changed.bodies, setup_.bodies,
                                  [](const Body& a, const Body& b) {
                                    return a.findings.solid_side == b.findings.solid_side;
                                  }),
               "the bodies");
  require_same(changed.length == setup_.length, "flow.length");
  require_same(changed.has_units == setup_.has_units, "whether the case has units");
  require_same(changed.resolution == setup_.resolution, "domain.resolution");
  require_same(std::ranges::equal(changed.bodies, setup_.bodies, {}, &Body::form, &Body::form),
               "the bodies");
  if (kind_ == FileKind::kMap &&
      (changed.mesh != setup_.mesh || !same_wall_buffers(changed, setup_)))
    refuse(name_, "the mesh", "knmesh-map");
  setup_ = std::move(changed);
  choose_collision(setup_, mesh_.grid(0).spacing, mesh_.levels());
}

void Reader::relabel(const Overrides& overrides) {
  if (changes_physics(overrides))
    throw InputError("--set cannot change the physics that {} was made with", name_);
  const std::vector<Probe> points = probes_of(setup_, true);
  apply(overrides);
  if (probes_of(setup_, true) != points) {
    throw InputError("--set cannot change the point probes of {}: they are recorded during a run",
                     name_);
  }
}

void Reader::move_to_export_origin() {
  if (!setup_.export_origin) return;
  const Vec origin = *setup_.export_origin;
  // Only a body's form is in the user's coordinates. All other points are relative to the origin.
  std::vector<Body> bodies(setup_.bodies.begin(), setup_.bodies.end());
  for (Body& body : bodies) body.form.translate = body.form.translate + origin - setup_.origin;
  setup_.bodies = Bodies(std::move(bodies));
  setup_.origin = origin;
  mesh_.set_origin(origin);
}

std::vector<std::string> Reader::field_names() const {
  std::vector<std::string> names;
  for (const FieldKind& kind : kFieldKinds) {
    if (has_field(kind.name)) names.emplace_back(kind.name);
  }
  return names;
}

hdf5::Table Reader::open_table(const std::string& path, Index rows, int columns) const {
  hdf5::Table table = file_.open_table(path);
  if ((rows != kAbsent && table.rows != rows) || table.columns != columns) damaged(name_, path);
  return table;
}

std::vector<double> Reader::read_table(const std::string& path, Index rows, int columns) const {
  const hdf5::Table table = open_table(path, rows, columns);
  require_memory(8.0 * static_cast<double>(table.rows) * columns, "reading " + path);
  std::vector<double> values(table.rows * columns);
  read_finite(table, 0, table.rows, values.data());
  return values;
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
  const int components = std::array{1, setup_.dimension, stress_size(setup_.dimension)}[kind->rank];
  return {std::string(name), components, read_table(field_path(name), mesh_.cells(), components)};
}

RunVelocity Reader::run_velocity(std::string_view name) const {
  RunVelocity run{setup_, mesh_, field(name), {}};
  const bool constant = !velocities_depend_on_time(setup_) &&
                        setup_.time.ramp <= setup_.time.average_from.value_or(0);
  if (name == "velocity" || (name == "mean_velocity" && constant)) {
    run.wall_time = summary().time * setup_.time_unit();
  }
  return run;
}

void Reader::scan_field(std::string_view name, int width,
                        const std::function<void(Index, const std::vector<double>&)>& visit) const {
  const hdf5::Table table = open_table(field_path(name), mesh_.cells(), width);
  std::vector<double> values;
  for (Index piece = ranks::own(); piece * kRowsPerPiece < table.rows; piece += ranks::count()) {
    const Index first = piece * kRowsPerPiece;
    const Index last = std::min(first + kRowsPerPiece, table.rows);
    values.resize((last - first) * width);
    read_finite(table, first, last, values.data());
    visit(piece, values);
  }
}

double Reader::flow_fingerprint() const {
  Fingerprint whole;
  whole.add(std::array{summary().steps});
  for (const auto& [name, width] : {std::pair("velocity", setup_.dimension), {"pressure", 1}}) {
    std::vector<double> pieces(mesh_.cells() / kRowsPerPiece + 1);
    scan_field(name, width, [&](Index piece, const std::vector<double>& values) {
      Fingerprint fingerprint;
      fingerprint.add(values);
      pieces[piece] = fingerprint.value();
    });
    ranks::sum(std::span(pieces));
    whole.add(pieces);
  }
  return whole.value();
}

StoredFlow Reader::stored_flow() const {
  const auto cached = [&](std::string_view name, int width) {
    const auto table =
        std::make_shared<hdf5::Table>(open_table(field_path(name), mesh_.cells(), width));
    const auto read = [this, table](Index begin, Index end, double* rows) {
      read_finite(*table, begin, end, rows);
    };
    return std::make_shared<RowCache>(mesh_.cells(), width, read);
  };
  const std::shared_ptr<RowCache> velocity = cached("velocity", setup_.dimension);
  const std::shared_ptr<RowCache> pressure = cached("pressure", 1);
  double top_speed = 0;
  for (Index chunk = ranks::own(); chunk < velocity->chunks(); chunk += ranks::count()) {
    for (const double value : velocity->chunk(chunk))
      top_speed = std::max(top_speed, std::abs(value));
  }
  const double instant = summary().time * setup_.time_unit();
  return {setup_,
          mesh_,
          [velocity](Index leaf) { return (*velocity)(leaf); },
          [pressure](Index leaf) { return (*pressure)(leaf); },
          ranks::greatest(top_speed),
          instant,
          setup_.has_resistances()
              ? reference_pressure()({}) - setup_.reference_pressure(instant)({})
              : 0};
}

LevelRule Reader::rule() const {
  LevelRule result{file_.number("/map", "threshold"), file_.number("/map", "scale")};
  // A map without these keys was generated with its case's margin or the default, and not tidied.
  const double margin = file_.has("/map", "margin") ? file_.number("/map", "margin")
                                                    : setup_.mesh.margin.value_or(result.margin);
  if (!(result.threshold >= 0 && result.scale > 0 && margin >= 0 && margin <= kMostMargin))
    damaged(name_, "/map");
  result.margin = static_cast<int>(margin);
  result.tidy = file_.has("/map", "tidy") && file_.number("/map", "tidy") != 0;
  const double goal = file_.has("/map", "goal") ? file_.number("/map", "goal") : 0;
  if (!(goal >= 0 && goal < kMeshGoalNames.size())) damaged(name_, "/map");
  result.goal = static_cast<MeshGoal>(static_cast<int>(goal));
  return result;
}

Field Reader::reasons() const {
  require({FileKind::kMap});
  if (!has_reasons())
    throw InputError("{} does not record the reason for each cell's level; run knmesh-map again",
                     name_);
  Field result{"reason", 1, read_table("/map/reasons", mesh_.cells(), 1)};
  const auto [least, most] = std::ranges::minmax(result.values);
  if (least < 0 || most >= kReasonNames.size()) damaged(name_, "/map/reasons");
  return result;
}

std::optional<MeshHistory> Reader::mesh_history() const {
  if (!file_.exists("/adapt/times")) return {};
  MeshHistory result;
  result.times = read_table("/adapt/times", kAbsent, 1);
  const Index rows = std::ssize(result.times);
  if (rows < 2 || !std::ranges::is_sorted(result.times)) damaged(name_, "/adapt/times");
  result.effective_cells = read_table("/adapt/effective_cells", rows, 1);
  result.thresholds = read_table("/adapt/thresholds", rows, 1);
  result.seconds = file_.number("/adapt", "seconds");
  return result;
}

std::vector<double> Reader::frame_times() const {
  if (!file_.exists("/adapt/frame_times")) return {};
  return read_table("/adapt/frame_times", kAbsent, 1);
}

Splits Reader::frame(std::size_t number) const {
  Splits splits(mesh_.levels() - 1);
  for (int level = 0; level < std::ssize(splits); ++level)
    splits[level] = read_cells(frame_path(number, level), mesh_.grid(level));
  if (!is_balanced(mesh_.grid(0), splits)) damaged(name_, frame_path(number, 0));
  return splits;
}

}  // namespace knmesh
