#include "io/case/keys.h"

#include "base/text.h"

namespace knmesh {
namespace {

/// The number in a text such as "20 L/U".
std::optional<double> convective_time(std::string_view text) {
  const std::string plain = lower_case(trimmed(text));
  if (!plain.ends_with(lower_case(kConvectiveUnit))) return {};
  return parse_number(trimmed(plain.substr(0, plain.size() - kConvectiveUnit.size())));
}

/// Whether any key in a node measures one of the `wanted` quantities and has a unit.
bool any_unit(const toml::node& node, std::string_view key,
              const std::function<bool(Quantity)>& wanted) {
  if (const toml::array* list = node.as_array()) {
    return std::any_of(list->begin(), list->end(),
                       [&](const toml::node& entry) { return any_unit(entry, key, wanted); });
  }
  if (const toml::table* table = node.as_table()) {
    // The unit of a waveform is that of its key.
    if (quantity_of_key(key) != Quantity::kNumber && table->contains("unit"))
      return wanted(quantity_of_key(key));
    return std::any_of(table->begin(), table->end(), [&](const auto& entry) {
      return any_unit(entry.second, entry.first.str(), wanted);
    });
  }
  if (key == "unit" || key == "time_unit") return wanted(Quantity::kLength);
  const std::string text = node.value_or("");
  return wanted(quantity_of_key(key)) && has_unit(text) && !convective_time(text);
}

}  // namespace

bool uses_units(const toml::table& root) {
  return root.contains("units") || root["flow"]["fluid"] ||
         any_unit(root, "", [](Quantity quantity) {
           return quantity != Quantity::kNumber && quantity != Quantity::kAngle;
         });
}

void keep_times_convective(toml::table& root) {
  toml::table* time = root["time"].as_table();
  if (time == nullptr) return;
  for (auto&& [key, node] : *time) {
    if (quantity_of_key(key) == Quantity::kTime && node.is_number() && node.source().path)
      time->insert_or_assign(key, fmt::format("{} {}", node.value_or(0.0), kConvectiveUnit));
  }
}

void check_units(const toml::table& table, const Section& root, const Case& setup) {
  constexpr std::array<std::string_view, 1> kSystems{"SI"};
  static_cast<void>(root.choice("units", kSystems, 0));
  if (!setup.has_density &&
      any_unit(table, "", [](Quantity quantity) { return quantity >= Quantity::kDensity; })) {
    root.section("flow").reject(
        "density", "or flow.fluid must be given, because a pressure or a density has a unit");
  }
}

std::optional<double> read_duration(const Section& time, std::string_view key, const Case& setup) {
  if (const auto given = convective_time(time.has_text(key) ? *time.text(key) : "")) {
    if (*given < 0) time.reject(key, "cannot be negative");
    return given;
  }
  const std::optional<double> value = time.non_negative(key);
  return value && setup.has_units ? *value / setup.time_unit() : value;
}

}  // namespace knmesh
