#include "case/overrides.h"

#include <algorithm>

#include "base/error.h"
#include "base/text.h"

namespace knmesh {
namespace {

/// Pairs of a key and a key of the same section that it displaces.
constexpr std::array<std::array<std::string_view, 2>, 11> kDisplaces{{
    {"flow.reynolds", "viscosity"},
    {"flow.viscosity", "reynolds"},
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
    const toml::table parsed = toml::parse(fmt::format("value = {}", value));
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

void apply_override(toml::table& root, std::string_view change) {
  const std::size_t equals = change.find('=');
  const std::string_view path = trimmed(change.substr(0, equals));
  const std::vector<std::string_view> keys = split(path, '.');
  if (equals == std::string_view::npos || std::count(keys.begin(), keys.end(), "") > 0) {
    throw InputError("--set {}: expected section.key=value", change);
  }
  const std::string_view value = trimmed(change.substr(equals + 1));

  toml::table* table = &root;
  for (std::size_t depth = 0; depth + 1 < keys.size(); ++depth) {
    table = table->insert(keys[depth], toml::table()).first->second.as_table();
    if (table == nullptr) throw InputError("--set {}: {} is not a section", change, keys[depth]);
  }
  if (value.empty()) {
    if (table->erase(keys.back()) == 0) {
      throw InputError("--set {}: the case has no such key to remove", change);
    }
    return;
  }
  for (const auto& [key, rival] : kDisplaces) {
    // A rival that is itself an override stays, so that the clash is reported.
    const toml::node* node = table->get(rival);
    if (key == path && value != "false" && node != nullptr && node->source().path) {
      table->erase(rival);
    }
  }
  assign(*table, keys.back(), value);
}

}  // namespace

bool changes_physics(const Overrides& overrides) {
  return std::any_of(overrides.begin(), overrides.end(), [](std::string_view change) {
    const std::string_view section = trimmed(change.substr(0, change.find_first_of(".=")));
    return section != "name" && section != "time" && section != "mesh";
  });
}

void apply_overrides(toml::table& root, const Overrides& overrides) {
  for (const std::string& change : overrides) apply_override(root, change);
}

}  // namespace knmesh
