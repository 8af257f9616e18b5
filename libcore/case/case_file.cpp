#include "case/case_file.h"

#include <algorithm>
#include <sstream>

#include "base/error.h"
#include "base/text.h"
#include "case/body_keys.h"
#include "case/face_keys.h"
#include "case/mesh_keys.h"
#include "case/overrides.h"
#include "case/section.h"
#include "case/units.h"
#include "case/walls.h"

namespace knmesh {
namespace {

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
  section.allow({"length", "velocity", "reynolds", "viscosity", "force"});
  section.require("length");
  section.require("velocity");
  flow.length = *section.positive("length");
  flow.velocity = *section.positive("velocity");
  const std::optional<double> viscosity = section.positive("viscosity");
  const std::optional<double> reynolds = section.positive("reynolds");
  section.at_most_one({"reynolds", "viscosity"});
  if (!viscosity && !reynolds) section.reject("reynolds", "or flow.viscosity must be given");
  flow.viscosity = viscosity ? *viscosity : flow.velocity * flow.length / *reynolds;
  flow.force = section.formulas("force", flow.dimension, "t");
}

void read_initial(const Section& section, Case& flow) {
  section.allow({"velocity", "pressure", "density"});
  flow.initial = {section.formulas("velocity", flow.dimension, flow.space_variables()),
                  section.pressure(flow.space_variables())};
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
  model.collision = section.choice("collision", kCollisionNames, model.collision);
  model.precision = section.choice("precision", kPrecisionNames, model.precision);
  model.smagorinsky = section.non_negative("smagorinsky").value_or(model.smagorinsky);
  model.lattice_velocity = section.positive("lattice_velocity").value_or(model.lattice_velocity);
  if (mach_number(model) >= 1) {
    section.reject("lattice_velocity",
                   "must be below the lattice's speed of sound, 0.577; 0.02 to 0.1 is usual");
  }
}

void read_time(const Section& section, TimeSettings& time) {
  section.allow({"end", "steady", "average", "average_from", "sample_interval", "ramp"});
  time.ramp = section.non_negative("ramp").value_or(time.ramp);
  time.end = section.non_negative("end").value_or(time.end);
  time.steady = section.positive("steady");
  time.average = section.non_negative("average").value_or(time.average);
  time.average_from = section.non_negative("average_from");
  time.sample_interval = section.non_negative("sample_interval").value_or(time.sample_interval);
  if (time.average_from && *time.average_from >= time.end) {
    section.reject("average_from", fmt::format("must be before time.end, {:g}", time.end));
  }
}

/// Spells out the names and the model, so that a stored case means the same in any folder and under
/// any later defaults.
std::string stored_text(toml::table root, const Case& flow) {
  const Model& model = flow.model;
  root.insert_or_assign("name", flow.name);
  for (std::size_t k = 0; k < flow.bodies.size(); ++k)
    root["body"][k].as_table()->insert("name", flow.bodies[k].name);
  for (std::size_t k = 0; k < flow.probes.size(); ++k)
    root["probe"][k].as_table()->insert("name", flow.probes[k].name);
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

Case parse_case(std::string_view text, const std::string& origin, const Overrides& overrides,
                const SurfaceLoader& load) {
  toml::table table;
  try {
    table = toml::parse(text, std::string_view(origin));
  } catch (const toml::parse_error& error) {
    throw InputError("{}:{}: not valid TOML: {}", origin, error.source().begin.line,
                     error.description());
  }
  apply_overrides(table, overrides);

  const Section root(&table, "", origin);
  root.allow({"name", "domain", "flow", "boundary", "body", "probe", "initial", "model", "time",
              "mesh", "adapt"});
  Case flow;
  flow.name = root.text("name").value_or(std::filesystem::path(origin).stem().string());
  read_domain(root.section("domain"), flow);
  read_flow(root.section("flow"), flow);

  read_initial(root.section("initial"), flow);
  read_model(root.section("model"), flow);
  read_time(root.section("time"), flow.time);
  read_mesh(root.section("mesh"), flow);
  read_adapt(root.section("adapt"), flow.adapt);
  read_boundary(root.section("boundary"), flow);
  read_bodies(root, load, flow);
  read_probes(root, flow);

  cells_across(flow, flow.resolution, "domain.resolution");
  if (flow.mesh.base) cells_across(flow, *flow.mesh.base, "mesh.base");
  drive_change_after(flow, 0);  // It finds a bad formula before a run does.
  flow.text = stored_text(std::move(table), flow);
  return flow;
}

Case read_case(const std::filesystem::path& path, const Overrides& overrides,
               const SurfaceReader& read) {
  SurfaceLoader load;
  if (read)
    load = [&](int /*body*/, const std::string& file) { return read(path.parent_path() / file); };
  return parse_case(read_text_file(path), path.string(), overrides, load);
}

}  // namespace knmesh
