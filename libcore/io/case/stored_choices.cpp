#include "io/case/stored_choices.h"

#include "base/text.h"
#include "io/case/keys.h"
#include "io/case/toml_text.h"

namespace knmesh {
namespace {

constexpr std::string_view kMarks = "automatic";

/// Sets a dotted key to a copy of `value`, or removes it if that is null.
void set_key(toml::table& table, std::string_view key, const toml::node* value) {
  const std::size_t dot = key.find('.');
  if (dot != std::string_view::npos) {
    const std::string_view section = key.substr(0, dot);
    toml::table* inner = table.insert(section, toml::table()).first->second.as_table();
    if (inner == nullptr) return;
    set_key(*inner, key.substr(dot + 1), value);
    if (inner->empty()) table.erase(section);
  } else if (value == nullptr) {
    table.erase(key);
  } else {
    value->visit([&](const auto& node) { table.insert_or_assign(key, node); });
  }
}

std::string mark_of(std::string_view key) { return fmt::format("{}.{}", kMarks, key); }

}  // namespace

void read_automatic(const toml::table& root, Case& setup) {
  for (const std::string_view key : kAutomaticKeys) {
    const auto value = root.at_path(key);
    const auto mark = root.at_path(mark_of(key));
    if (!value || (mark && value.value<double>() == mark.value<double>() &&
                   value.value<std::string>() == mark.value<std::string>()))
      setup.automatic.insert(key);
  }
}

void write_automatic(toml::table& root, const Case& setup) {
  root.erase(kMarks);
  for (const std::string_view key : setup.automatic) {
    if (setup.model.fluid() == Fluid::kIncompressible)
      set_key(root, mark_of(key), root.at_path(key).node());
  }
}

void unmark(toml::table& root, std::string_view key) {
  if (!key.starts_with(kMarks)) set_key(root, mark_of(key), nullptr);
}

Overrides overrides_for(const Case& setup, const Choice& choice) {
  Overrides overrides{fmt::format("{}={}", choice.key, choice.value)};
  if (choice.key == kTurbulenceKey && is_given("model.wall_function", setup.text)) {
    constexpr std::array<std::string_view, 3> kValues{"false", "true", "auto"};
    overrides.push_back(
        fmt::format("model.wall_function={}", name_of(setup.model.wall_function, kValues)));
  }
  return overrides;
}

Case with_choices(const Case& setup, const std::vector<Choice>& choices) {
  Overrides overrides;
  for (const Choice& choice : choices) {
    std::ranges::copy(overrides_for(setup, choice), std::back_inserter(overrides));
    overrides.push_back(fmt::format("{}={}", mark_of(choice.key), choice.value));
  }
  return overrides.empty() ? setup : with_overrides(setup, overrides);
}

std::string unmarked_text(const Case& setup) {
  toml::table table = toml::parse(setup.text);
  table.erase(kMarks);
  return text_of(table);
}

Case with_choices_of(const Case& earlier, const Case& later, bool insist,
                     const std::vector<std::string>& generated) {
  const toml::table stored = toml::parse(earlier.text);
  const toml::table wanted = toml::parse(later.text);
  toml::table table = wanted;
  const auto adopt = [&](std::string_view key) {
    for (const std::string& path : {std::string(key), mark_of(key)})
      set_key(table, path, stored.at_path(path).node());
  };
  for (const std::string_view key : {kLatticeVelocityKey, kRampKey}) {
    if (later.automatic.contains(key) && (insist || earlier.automatic.contains(key))) adopt(key);
  }
  if (insist && !stored.contains(kMarks) && earlier.bodies.size() == later.bodies.size()) {
    std::ranges::for_each(generated, adopt);
    if (wanted.at_path(mark_of(kTurbulenceKey)))
      std::ranges::for_each(std::array{"model.turbulence", "model.qr", "model.wall_function"},
                            adopt);
  }
  if (table == wanted) return later;
  Case changed = later;
  changed.text = text_of(table);
  return with_overrides(changed, {});
}

}  // namespace knmesh
