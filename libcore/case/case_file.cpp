#include "case/case_file.h"

#include <algorithm>
#include <sstream>

#include "base/error.h"
#include "base/text.h"
#include "base/text_file.h"
#include "case/body_keys.h"
#include "case/face_keys.h"
#include "case/mesh_keys.h"
#include "case/model_keys.h"
#include "case/overrides.h"
#include "case/section.h"
#include "case/toml_text.h"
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
  root.insert_or_assign("name", flow.name);
  for (std::size_t k = 0; k < flow.bodies.size(); ++k)
    root["body"][k].as_table()->insert("name", flow.bodies[k].name);
  for (std::size_t k = 0; k < flow.probes.size(); ++k)
    root["probe"][k].as_table()->insert("name", flow.probes[k].name);
  root.insert_or_assign("model", spelt_out(flow.model));
  std::ostringstream text;
  text << toml::toml_formatter(root, toml::format_flags::allow_unicode_strings) << '\n';
  return text.str();
}

/// Numbers are equal whether they are written as whole ones or not.
std::string first_difference(const toml::node* a, const toml::node* b, const std::string& path) {
  if (a == nullptr || b == nullptr) return a == b ? "" : path;
  if (a->is_table() && b->is_table()) {
    for (const toml::table* table : {a->as_table(), b->as_table()}) {
      for (const auto& [key, node] : *table) {
        std::string found = first_difference(a->as_table()->get(key), b->as_table()->get(key),
                                             (path.empty() ? "" : path + ".") + std::string(key));
        if (!found.empty()) return found;
      }
    }
    return "";
  }
  if (a->is_array() && b->is_array()) {
    std::string found;
    for (std::size_t k = 0;
         k < std::max(a->as_array()->size(), b->as_array()->size()) && found.empty(); ++k)
      found = first_difference(a->as_array()->get(k), b->as_array()->get(k), path);
    return found;
  }
  if (a->is_number() && b->is_number()) return a->value<double>() == b->value<double>() ? "" : path;
  return toml::node_view(a) == toml::node_view(b) ? "" : path;
}

}  // namespace

Case parse_case(std::string_view text, const std::string& origin, const Overrides& overrides,
                const SurfaceLoader& load) {
  toml::table table = parse_toml(text, origin);
  apply_overrides(table, overrides);

  const Section root(&table, "", origin);
  root.allow({"name", "domain", "flow", "boundary", "body", "probe", "initial", "model", "time",
              "mesh", "adapt"});
  Case flow;
  flow.name = root.text("name").value_or(std::filesystem::path(origin).stem().string());
  read_domain(root.section("domain"), flow);
  read_physics(root, flow);
  read_time(root.section("time"), flow.time);
  read_mesh(root.section("mesh"), flow);
  read_adapt(root.section("adapt"), flow.adapt);
  read_boundary(root.section("boundary"), flow);
  read_bodies(root, load, flow);
  read_probes(root, flow);
  check_uniform_fluid(root, flow);

  cells_across(flow, flow.resolution, "domain.resolution");
  if (flow.mesh.base) cells_across(flow, *flow.mesh.base, "mesh.base");
  drive_change_after(flow, 0);  // It finds a bad formula before a run does.
  flow.text = stored_text(std::move(table), flow);
  return flow;
}

std::string first_difference(const Case& earlier, const Case& later, double time) {
  const auto has_begun = [time](const Case& flow) {
    return flow.time.average_from.value_or(time) < time;
  };
  std::array tables{toml::parse(earlier.text), toml::parse(later.text)};
  for (toml::table& table : tables) {
    toml::table& section = *table.insert("time", toml::table()).first->second.as_table();
    for (const char* key : {"end", "steady", "average"}) section.erase(key);
    if (!has_begun(earlier) && !has_begun(later)) section.erase("average_from");
  }
  return first_difference(tables.data(), &tables[1], "");
}

Case read_case(const std::filesystem::path& path, const Overrides& overrides,
               const SurfaceReader& read) {
  SurfaceLoader load;
  if (read)
    load = [&](int /*body*/, const std::string& file) { return read(path.parent_path() / file); };
  return parse_case(read_text_file(path), path.string(), overrides, load);
}

}  // namespace knmesh
