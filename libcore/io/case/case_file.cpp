#include "io/case/case_file.h"

#include <algorithm>

#include "base/text.h"
#include "base/text_file.h"
#include "case/drive.h"
#include "case/drive_period.h"
#include "case/grids.h"
#include "case/pressure_datum.h"
#include "io/case/keys.h"
#include "io/case/section.h"
#include "io/case/toml_text.h"
#include "settings/model.h"
#include "settings/run_length.h"

namespace knmesh {
namespace {

void check_bulk_velocity(const Section& flow, const Case& setup) {
  if (!setup.bulk_velocity) return;
  if (*setup.bulk_velocity == Vec{})
    flow.reject("bulk_velocity", "is zero; leave it out if nothing drives the flow");
  for (int axis = 0; axis < setup.dimension; ++axis) {
    if ((*setup.bulk_velocity)[axis] == 0 || setup.domain().periodic[axis]) continue;
    flow.reject("bulk_velocity",
                fmt::format("has a component along {}, so boundary.{} and boundary.{} must be "
                            "periodic; with open ends, prescribe the flow at an inlet instead",
                            kAxisNames[axis], kFaceNames[2 * axis], kFaceNames[2 * axis + 1]));
  }
  if (norm(*setup.bulk_velocity) / setup.velocity * mach_number(setup.model) >= 1) {
    flow.reject(
        "bulk_velocity",
        "is above the lattice's speed of sound; set flow.velocity to about the bulk velocity");
  }
}

bool same_ports(const toml::table& a, const toml::table& b) {
  const toml::array* first = a["port"].as_array();
  const toml::array* second = b["port"].as_array();
  return first != nullptr && second != nullptr && *first == *second;
}

void check_local_steps(const Section& time, const Case& setup) {
  if (setup.time.local_steps < 2) return;
  const auto refuse = [&](std::string_view cause) {
    time.reject("local_steps", fmt::format("is only for a steady laminar flow, and {}", cause));
  };
  if (!has_constant_drive(setup, setup.time.ramp)) refuse("what drives this one changes with time");
  if (setup.model.turbulence == Turbulence::kLes) refuse("this one is turbulent");
  if (setup.bulk_velocity) refuse("not for one that is held at flow.bulk_velocity");
}

void check_drive(const Section& root, const Case& setup) {
  check_local_steps(root.section("time"), setup);
  check_bulk_velocity(root.section("flow"), setup);
  if (setup.model.fluid() == Fluid::kIncompressible && !has_outlet(setup) &&
      inlet_imbalance(setup) > 0.02) {
    if (!setup.ports.empty()) {
      root.reject("port",
                  "has inlets whose flow rates do not balance, and no outlet, so the fluid cannot "
                  "leave; add a [[port]] with type = \"outlet\"");
    }
    root.section("boundary")
        .reject(
            "has an inlet but no outlet, so the fluid cannot leave; make one face an outlet (a "
            "face that is not listed is a wall)");
  }
  if (setup.up && std::abs(dot(as_vec(*setup.up), stream_direction(setup))) > 0.99 &&
      root.has("body"))
    root.section("flow").reject(
        "up",
        "is parallel to the flow direction, but the direction of lift must be perpendicular to it");
}

/// Writes out the names and the model, so that a stored case means the same in any folder and under
/// any later defaults.
std::string stored_text(toml::table root, const Case& setup) {
  root.insert_or_assign("name", setup.name);
  if (setup.has_units) root.insert_or_assign("units", "SI");
  for (std::size_t k = 0; k < setup.bodies.size(); ++k) {
    const Body& body = setup.bodies[k];
    root["body"][k].as_table()->insert("name", body.name);
    // Such a surface is in metres already, and will be stored so.
    if (body.surface && body.surface->unit > 0) root["body"][k].as_table()->erase("unit");
  }
  for (std::size_t k = 0; k < setup.ports.size(); ++k)
    root["port"][k].as_table()->insert("name", setup.ports[k].name);
  for (std::size_t k = 0; k < setup.probes.size(); ++k)
    root["probe"][k].as_table()->insert("name", setup.probes[k].name);
  toml::table model = model_table(setup.model);
  // These two are stored even at their defaults, if the user has given them.
  if (root["model"]["turbulence"]) model.insert("turbulence", "none");
  if (root["model"]["wall_function"]) model.insert("wall_function", false);
  root.insert_or_assign("model", std::move(model));
  write_automatic(root, setup);
  return text_of(root);
}

/// Returns the path of the first differing key. Numbers, whether integers or floats, are equal
/// within a relative `slack`.
std::string first_difference(const toml::node* a, const toml::node* b, const std::string& path,
                             double slack) {
  if (a == nullptr || b == nullptr) return a == b ? "" : path;
  if (a->is_table() && b->is_table()) {
    for (const toml::table* table : {a->as_table(), b->as_table()}) {
      for (const auto& [key, node] : *table) {
        std::string found =
            first_difference(a->as_table()->get(key), b->as_table()->get(key),
                             (path.empty() ? "" : path + ".") + std::string(key), slack);
        if (!found.empty()) return found;
      }
    }
    return "";
  }
  if (a->is_array() && b->is_array()) {
    std::string found;
    for (std::size_t k = 0;
         k < std::max(a->as_array()->size(), b->as_array()->size()) && found.empty(); ++k)
      found = first_difference(a->as_array()->get(k), b->as_array()->get(k), path, slack);
    return found;
  }
  if (a->is_number() && b->is_number()) {
    const double first = a->value_or(0.0);
    return std::abs(first - b->value_or(0.0)) <= slack * std::abs(first) ? "" : path;
  }
  return toml::node_view(a) == toml::node_view(b) ? "" : path;
}

}  // namespace

Case parse_case(std::string_view text, const std::string& origin, const Overrides& overrides,
                const SurfaceLoader& load, const Case* like) {
  toml::table table = parse_with_overrides(text, origin, overrides);

  const int dimension = dimension_of(Section(&table, "", origin));
  const Section root(&table, "", origin, dimension);
  root.allow({"name", "units", "domain", "flow", "boundary", "body", "port", "probe", "initial",
              "model", "time", "mesh", "adapt", "automatic"});
  Case setup;
  setup.has_units = uses_units(table);
  load_waveforms(table, origin, dimension, setup.has_units);
  apply_speed(table, root, dimension);
  read_automatic(table, setup);
  setup.name = root.text("name").value_or(std::filesystem::path(origin).stem().string());
  fit_domain(table, root, load);
  read_domain(root.section("domain"), setup);
  read_physics(root, setup);
  check_units(table, root, setup);
  read_time(root.section("time"), setup);
  read_mesh(root.section("mesh"), setup);
  read_adapt(root.section("adapt"), setup.adapt);
  read_boundary(root.section("boundary"), setup);
  read_bodies(root, load, like, setup);
  const bool has_same_ports =
      like != nullptr && root.has("port") && same_ports(toml::parse(like->text), table);
  read_ports(root, has_same_ports ? like : nullptr, setup);
  read_probes(root, setup);
  check_uniform_fluid(root, setup);
  setup.period = drive_period(setup);
  if (is_cyclic(setup) && !root.section("time").has("end"))
    setup.time.end = kMostCycles * setup.period / setup.time_unit();
  set_reference_pressure(setup);
  choose_collision(setup, setup.length / setup.resolution, 1);
  check_drive(root, setup);

  cells_across(setup, setup.resolution, "domain.resolution");
  if (setup.mesh.base) cells_across(setup, *setup.mesh.base, "mesh.base");
  drive_change_after(setup, 0);  // This finds a bad formula before the run starts.
  setup.text = stored_text(std::move(table), setup);
  return setup;
}

std::string changed_text(std::string_view text, const Overrides& overrides) {
  return text_of(parse_with_overrides(text, "the case", overrides));
}

Overrides with_any_resolution(std::string_view text, const std::string& origin,
                              Overrides overrides) {
  const toml::table table = parse_with_overrides(text, origin, overrides);
  const Section root(&table, "", origin);
  const Section domain = root.section("domain");
  if (domain.has("resolution")) return overrides;
  // A fitted domain cuts the body at the faces that the case names, so it must then fit closely.
  double resolution = root.has("boundary") ? 40 : 8;
  if (domain.has("size")) {
    const std::vector<double> size = domain.positives("size");
    Case box;
    box.dimension = std::min(static_cast<int>(size.size()), 3);
    std::copy_n(size.begin(), box.dimension, box.size.begin());
    box.length = root.section("flow").positive("length").value_or(1);
    if (box.dimension > 1) resolution = least_resolution(box).value_or(resolution);
  }
  overrides.push_back(fmt::format("domain.resolution={}", resolution));
  return overrides;
}

bool has_rounded_surfaces(const Case& setup) {
  return std::ranges::any_of(
      setup.bodies, [](const Body& body) { return body.surface && !body.surface->oriented; });
}

bool same_surfaces_but_for_rounding(const Case& earlier, const Case& later) {
  return std::ranges::equal(earlier.bodies, later.bodies, [](const Body& old, const Body& body) {
    if (!old.surface || !body.surface) return old.surface == body.surface;
    const Bounds bounds = bounds_of(old.surface->vertices);
    const double slack = 4e-6 * (norm(bounds.extent()) + norm(bounds.middle()));
    const auto lie_on = [&](const Surface& points, const std::shared_ptr<const Surface>& surface) {
      const Solid solid =
          make_body({ShapeKind::kStl}, surface, {{{}, {slack, slack, slack}}}, {}).solid;
      return std::ranges::all_of(points.vertices,
                                 [&](const Vec& vertex) { return solid.is_near(vertex, slack); });
    };
    return lie_on(*old.surface, body.surface) && lie_on(*body.surface, old.surface);
  });
}

std::string first_difference(const Case& earlier, const Case& later, double time) {
  const auto has_begun = [time](const Case& setup) {
    return setup.time.average_from.value_or(time) < time;
  };
  std::array tables{toml::parse(earlier.text), toml::parse(later.text)};
  tables[0].insert_or_assign("model", model_table(earlier.model));
  tables[1].insert_or_assign("model", model_table(later.model));
  for (toml::table& table : tables) {
    table.erase("automatic");
    toml::table& section = *table.insert("time", toml::table()).first->second.as_table();
    for (const char* key : {"end", "steady", "average"}) section.erase(key);
    if (!has_begun(earlier) && !has_begun(later)) section.erase("average_from");
    // A stored file may name the collision only because that was the default when it was written.
    if (later.model.automatic && earlier.model.collision == Collision::kRegularised &&
        !earlier.model.automatic)
      table["model"].as_table()->erase("collision");
  }
  return first_difference(tables.data(), &tables[1], "", has_rounded_surfaces(earlier) ? 1e-5 : 0);
}

bool is_given(std::string_view key, std::string_view text) {
  return static_cast<bool>(toml::parse(text).at_path(key));
}

Case with_overrides(const Case& setup, const Overrides& overrides) {
  return parse_case(
      setup.text, setup.name, overrides,
      [&](int body, const std::vector<std::string>& /*files*/) {
        return setup.bodies[body].surface;
      },
      &setup);
}

std::filesystem::path file_in(const std::filesystem::path& folder, const std::string& file) {
  // A case from Windows has backslashes.
  std::error_code ignored;
  return folder /
         (std::filesystem::exists(folder / file, ignored) ? file : replaced(file, "\\", "/"));
}

SurfaceLoader loader_in(const std::filesystem::path& folder, const SurfaceReader& read) {
  return [folder, read](int /*body*/, const std::vector<std::string>& files) {
    std::vector<std::filesystem::path> paths;
    paths.reserve(files.size());
    for (const std::string& file : files) paths.push_back(file_in(folder, file));
    return read(paths);
  };
}

SurfaceLoader loader_of(const std::string& name, const std::shared_ptr<const Surface>& part,
                        const SurfaceReader& read) {
  return
      [name, part, others = loader_in({}, read)](int body, const std::vector<std::string>& files) {
        return files == std::vector{name} ? part : others(body, files);
      };
}

CaseSource case_file_source(const std::filesystem::path& path, const Overrides& overrides,
                            const SurfaceReader& read) {
  return {plain_toml(read_text_file(path), path.string()), path.string(), overrides,
          read ? loader_in(path.parent_path(), read) : SurfaceLoader()};
}

std::vector<std::string> CaseSource::generated_keys() const {
  std::vector<std::string> keys{"domain.origin", "body", "boundary",
                                "initial",       "mesh", "model.smagorinsky"};
  std::erase_if(
      keys, [&](const std::string& key) { return !is_tunnel || is_overridden(key, overrides); });
  return keys;
}

}  // namespace knmesh
