#include "io/case/keys.h"

#include <fmt/ranges.h>

#include <algorithm>

#include "base/error.h"
#include "base/text.h"
#include "io/case/toml_text.h"

namespace knmesh {
namespace {

/// Overriding the first key of a pair removes the second, in the same section, from the case.
constexpr std::array<std::array<std::string_view, 2>, 22> kConflictingKeys{{
    {"flow.fluid", "reynolds"},
    {"flow.fluid", "viscosity"},
    {"flow.fluid", "density"},
    {"flow.reynolds", "viscosity"},
    {"flow.viscosity", "reynolds"},
    {"flow.force", "bulk_velocity"},
    {"flow.bulk_velocity", "force"},
    {"model.turbulence", "collision"},
    {"model.turbulence", "smagorinsky"},
    {"model.turbulence", "qr"},
    {"model.turbulence", "wall_function"},
    {"model.smagorinsky", "qr"},
    {"model.qr", "smagorinsky"},
    {"initial.pressure", "density"},
    {"initial.density", "pressure"},
    {"mesh.budget", "threshold"},
    {"mesh.budget", "fit"},
    {"mesh.threshold", "budget"},
    {"mesh.threshold", "fit"},
    {"mesh.fit", "budget"},
    {"mesh.fit", "threshold"},
    {"mesh.fit", "scale"},
}};

void assign(toml::table& table, std::string_view key, std::string_view value) {
  try {
    toml::table parsed = toml::parse(fmt::format("value = {}", value));
    lower_keys(parsed, "--set");
    parsed["value"].node()->visit([&](const auto& node) { table.insert_or_assign(key, node); });
  } catch (const toml::parse_error&) {
    // TOML is stricter about numbers than a shell user expects: .5 and 1. are fine here.
    if (const std::optional<double> number = parse_number(value)) {
      table.insert_or_assign(key, *number);
    } else {
      table.insert_or_assign(key, std::string(value));
    }
  }
}

/// Finds the table in a list such as [[body]] that `keys` address: "body.NAME.key",
/// "body.NUMBER.key" (from 1), or "body.key" if there is only one. A new name adds a table.
toml::table& table_in_list(toml::table& root, const std::vector<std::string_view>& keys,
                           std::string_view change) {
  toml::array* list = root.insert(keys[0], toml::array()).first->second.as_array();
  if (list == nullptr || !(list->empty() || list->is_array_of_tables())) {
    throw InputError("--set {}: the case's {} is not a list of tables", change, keys[0]);
  }
  if (keys.size() == 2 && list->size() == 1) return *list->front().as_table();
  if (keys.size() != 3) throw InputError("--set {}: expected {}.NAME.key=value", change, keys[0]);
  for (std::size_t k = 0; k < list->size(); ++k) {
    toml::table& table = *(*list)[k].as_table();
    if (table["name"].value<std::string>() == keys[1] || std::to_string(k + 1) == keys[1])
      return table;
  }
  for (std::size_t k = 0; k < list->size(); ++k) {
    toml::table& table = *(*list)[k].as_table();
    if (table.contains("name")) continue;
    const std::string name = default_name(keys[0], Section(&table, std::string(keys[0]), "--set"));
    if (name == keys[1] || name + std::to_string(k + 1) == keys[1]) return table;
  }
  list->push_back(toml::table{{"name", keys[1]}});
  return *list->back().as_table();
}

/// A `gas` needs both an initial pressure and a density, so neither removes the other.
void apply_override(toml::table& root, std::string_view change, bool gas) {
  const std::size_t equals = change.find('=');
  check_nesting(change, "--set");
  const std::string_view typed = trimmed(change.substr(0, equals));
  const std::string path = lower_case(typed);
  std::vector<std::string_view> keys = split(path, '.');
  if (equals == std::string_view::npos || std::count(keys.begin(), keys.end(), "") > 0) {
    throw InputError("--set {}: expected section.key=value", change);
  }
  const std::string_view value = trimmed(change.substr(equals + 1));

  unmark(root, path);
  const bool listed =
      keys.size() > 1 && (keys[0] == "body" || keys[0] == "port" || keys[0] == "probe");
  if (listed && keys.size() == 3) keys[1] = split(typed, '.')[1];  // A name keeps its letter case.
  toml::table* table = listed ? &table_in_list(root, keys, change) : &root;
  for (std::size_t depth = 0; !listed && depth + 1 < keys.size(); ++depth) {
    if (const auto type = (*table)[keys[depth]].value<std::string>(); type && depth == 1) {
      table->insert_or_assign(keys[depth],
                              toml::table{{"type", *type}});  // A face given by its type alone.
    }
    table = table->insert(keys[depth], toml::table()).first->second.as_table();
    if (table == nullptr) throw InputError("--set {}: {} is not a section", change, keys[depth]);
  }
  if (value.empty()) {
    if (table->erase(keys.back()) == 0) {
      throw InputError("--set {}: the case has no such key to remove", change);
    }
    return;
  }
  for (const auto& [key, conflicting] : kConflictingKeys) {
    // The Reynolds number of a named fluid changes its speed instead.
    if (key != "flow.fluid" && table->contains("fluid") && key.starts_with("flow.") &&
        (conflicting == "viscosity" || conflicting == "reynolds"))
      continue;
    // A conflicting key that is itself an override stays, so that the conflict is reported.
    const toml::node* node = gas && keys[0] == "initial" ? nullptr : table->get(conflicting);
    if (key == path && value != "false" && node != nullptr && node->source().path) {
      table->erase(conflicting);
    }
  }
  assign(*table, keys.back(), value);
}

}  // namespace

bool changes_physics(const Overrides& overrides) {
  return std::any_of(overrides.begin(), overrides.end(), [](std::string_view change) {
    const std::string section = lower_case(trimmed(change.substr(0, change.find_first_of(".="))));
    // These two keys only affect how results are reported.
    const std::string key = lower_case(trimmed(change.substr(0, change.find('='))));
    if (key == "flow.up" || key == "domain.export_origin") return false;
    return section != "name" && section != "time" && section != "mesh" && section != "adapt" &&
           section != "probe";
  });
}

bool is_overridden(std::string_view key, const Overrides& overrides) {
  const std::string wanted = std::string(key) + ".";
  return std::ranges::any_of(overrides, [&](std::string_view change) {
    const std::string path = lower_case(trimmed(change.substr(0, change.find('=')))) + ".";
    return path.starts_with(wanted) || wanted.starts_with(path);
  });
}

void apply_overrides(toml::table& root, const Overrides& overrides) {
  const auto is_gas = [](toml::table tried, const Overrides& changes) {
    for (const std::string& change : changes) apply_override(tried, change, true);
    return lower_case(tried["model"]["lattice"].value_or("")) == "d2q49";
  };
  const bool gas = !overrides.empty() && is_gas(root, overrides);
  const bool had_units = overrides.empty() || uses_units(root);
  for (const std::string& change : overrides) apply_override(root, change, gas);
  if (!had_units && uses_units(root)) keep_times_convective(root);
  if (had_units && !overrides.empty()) root.insert("units", "SI");
}

toml::table parse_with_overrides(std::string_view text, const std::string& origin,
                                 const Overrides& overrides) {
  toml::table table = parse_toml(text, origin);
  apply_overrides(table, overrides);
  return table;
}

std::string export_origin_at(const Vec& point, int dimension) {
  return fmt::format("domain.export_origin=[{}]",
                     fmt::join(std::span(point).first(dimension), ", "));
}

}  // namespace knmesh
