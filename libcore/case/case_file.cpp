#include "case/case_file.h"

#include <algorithm>
#include <sstream>

#include "base/error.h"
#include "base/text.h"
#include "case/overrides.h"
#include "case/section.h"
#include "case/units.h"
#include "case/walls.h"

namespace knmesh {
namespace {

std::string space_variables(const Case& flow) { return flow.dimension == 2 ? "xy" : "xyz"; }

void read_domain(const Section& domain, Case& flow) {
  domain.allow({"size", "resolution"});
  const std::vector<double> size = domain.positives("size");
  if (size.size() != 2 && size.size() != 3) domain.reject("size", "must have two or three entries");
  flow.dimension = static_cast<int>(size.size());
  std::copy(size.begin(), size.end(), flow.size.begin());
  domain.require("resolution");
  flow.resolution = *domain.positive("resolution");
}

void read_flow(const Section& section, Case& flow) {
  section.allow({"length", "velocity", "reynolds", "viscosity"});
  section.require("length");
  section.require("velocity");
  flow.length = *section.positive("length");
  flow.velocity = *section.positive("velocity");
  const std::optional<double> viscosity = section.positive("viscosity");
  const std::optional<double> reynolds = section.positive("reynolds");
  section.at_most_one({"reynolds", "viscosity"});
  if (!viscosity && !reynolds) section.reject("reynolds", "or flow.viscosity must be given");
  flow.viscosity = viscosity ? *viscosity : flow.velocity * flow.length / *reynolds;
}

Face read_face(const Section& boundary, std::string_view name, const Case& flow) {
  Face face;
  if (boundary.has_text(name)) {
    face.type = boundary.choice(name, kFaceTypeNames, face.type);
    return face;
  }
  const Section section = boundary.section(name);
  face.type = section.choice("type", kFaceTypeNames, face.type);
  section.allow({"type", "velocity"});
  if (face.type == FaceType::kPeriodic && section.has("velocity")) {
    section.reject("velocity", "has no meaning on a periodic face");
  }
  face.velocity = section.formulas("velocity", flow.dimension, space_variables(flow) + "t");
  return face;
}

void read_boundary(const Section& boundary, Case& flow) {
  boundary.allow(kFaceNames);
  for (int face = 0; face < 6; ++face) {
    if (!boundary.has(kFaceNames[face])) continue;
    if (face >= 2 * flow.dimension)
      boundary.reject(kFaceNames[face], "is not a face of a 2D domain");
    flow.faces[face] = read_face(boundary, kFaceNames[face], flow);
  }
  for (int face = 0; face < 6; ++face) {
    const int opposite = face ^ 1;
    if (flow.faces[face].type == FaceType::kPeriodic && flow.is_wall(opposite)) {
      boundary.reject(kFaceNames[face],
                      fmt::format("is periodic, so {} must be too", kFaceNames[opposite]));
    }
  }
}

void read_initial(const Section& section, Case& flow) {
  section.allow({"velocity", "pressure", "density"});
  section.at_most_one({"pressure", "density"});
  const std::string variables = space_variables(flow);
  InitialCondition& initial = flow.initial;
  initial.velocity = section.formulas("velocity", flow.dimension, variables);
  initial.pressure = section.formula("pressure", variables).value_or(initial.pressure);
  initial.density = section.formula("density", variables).value_or(initial.density);
}

void read_model(const Section& section, Case& flow) {
  section.allow({"lattice", "collision", "smagorinsky", "lattice_velocity", "precision"});
  Model& model = flow.model;
  const bool planar = flow.dimension == 2;
  model.lattice =
      section.choice("lattice", kLatticeNames, planar ? Lattice::kD2Q9 : Lattice::kD3Q27);
  if ((model.lattice == Lattice::kD2Q9) != planar) {
    section.reject("lattice", fmt::format("{} does not fit a {}D domain",
                                          name_of(model.lattice, kLatticeNames), flow.dimension));
  }
  model.collision = lower_case(section.text("collision").value_or("")) == "regularized"
                        ? Collision::kRegularised
                        : section.choice("collision", kCollisionNames, model.collision);
  model.precision = section.choice("precision", kPrecisionNames, model.precision);
  model.smagorinsky = section.non_negative("smagorinsky").value_or(model.smagorinsky);
  model.lattice_velocity = section.positive("lattice_velocity").value_or(model.lattice_velocity);
  if (mach_number(model) >= 1) {
    section.reject("lattice_velocity",
                   "must be below the lattice's speed of sound, 0.577; 0.02 to 0.1 is usual");
  }
}

void read_time(const Section& section, TimeSettings& time) {
  section.allow({"end", "steady", "average", "average_from", "sample_interval"});
  time.end = section.non_negative("end").value_or(time.end);
  time.steady = section.positive("steady");
  time.average = section.non_negative("average").value_or(time.average);
  time.average_from = section.non_negative("average_from");
  time.sample_interval = section.non_negative("sample_interval").value_or(time.sample_interval);
  if (time.average_from && *time.average_from >= time.end) {
    section.reject("average_from", fmt::format("must be before time.end, {:g}", time.end));
  }
}

void read_mesh(const Section& section, MeshSettings& mesh) {
  section.allow(
      {"base", "levels", "sensor", "wall_buffer", "margin", "budget", "threshold", "scale", "fit"});
  mesh.base = section.positive("base");
  mesh.levels = section.whole("levels", 1, kMostLevels).value_or(mesh.levels);
  mesh.sensor = section.choice("sensor", kSensorNames, mesh.sensor);
  mesh.wall_buffer = section.whole("wall_buffer", 0, 1'000'000).value_or(mesh.wall_buffer);
  mesh.margin = section.whole("margin", 0, 100).value_or(mesh.margin);
  mesh.budget = section.positive("budget");
  mesh.threshold = section.positive("threshold");
  mesh.scale = section.positive("scale");
  if (mesh.scale && *mesh.scale < 0.05) section.reject("scale", "must be at least 0.05");
  mesh.fit = section.flag("fit").value_or(false);
  section.at_most_one({"budget", "threshold"});
  if (mesh.fit) {
    for (const std::string_view key : {"budget", "threshold", "scale"}) {
      section.at_most_one({"fit", key});
    }
  }
}

/// Spells out the name and the model, so that a stored case means the same in any folder and under
/// any later defaults.
std::string stored_text(toml::table root, const Case& flow) {
  const Model& model = flow.model;
  root.insert_or_assign("name", flow.name);
  root.insert_or_assign("model", toml::table{
                                     {"lattice", name_of(model.lattice, kLatticeNames)},
                                     {"collision", name_of(model.collision, kCollisionNames)},
                                     {"precision", name_of(model.precision, kPrecisionNames)},
                                     {"smagorinsky", model.smagorinsky},
                                     {"lattice_velocity", model.lattice_velocity},
                                 });
  std::ostringstream text;
  text << toml::toml_formatter(root, toml::format_flags::allow_unicode_strings) << '\n';
  return text.str();
}

}  // namespace

Case parse_case(std::string_view text, const std::string& origin, const Overrides& overrides) {
  toml::table table;
  try {
    table = toml::parse(text, std::string_view(origin));
  } catch (const toml::parse_error& error) {
    throw InputError("{}:{}: not valid TOML: {}", origin, error.source().begin.line,
                     error.description());
  }
  apply_overrides(table, overrides);

  const Section root(&table, "", origin);
  root.allow({"name", "domain", "flow", "boundary", "initial", "model", "time", "mesh"});
  Case flow;
  flow.name = root.text("name").value_or(std::filesystem::path(origin).stem().string());
  read_domain(root.section("domain"), flow);
  read_flow(root.section("flow"), flow);
  read_boundary(root.section("boundary"), flow);
  read_initial(root.section("initial"), flow);
  read_model(root.section("model"), flow);
  read_time(root.section("time"), flow.time);
  read_mesh(root.section("mesh"), flow.mesh);

  cells_across(flow, flow.resolution, "domain.resolution");
  if (flow.mesh.base) cells_across(flow, *flow.mesh.base, "mesh.base");
  top_wall_speed(flow);
  flow.text = stored_text(std::move(table), flow);
  return flow;
}

Case read_case(const std::filesystem::path& path, const Overrides& overrides) {
  return parse_case(read_text_file(path), path.string(), overrides);
}

}  // namespace knmesh
