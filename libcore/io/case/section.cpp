#include "io/case/section.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "base/error.h"
#include "base/text.h"
#include "io/case/keys.h"

namespace knmesh {

Quantity quantity_of_key(std::string_view key) {
  using enum Quantity;
  static const std::vector<std::pair<Quantity, std::vector<std::string_view>>> kKeys{
      {kLength,
       {"origin", "export_origin", "size", "fluid_at", "length", "center", "radius", "translate",
        "pivot", "near", "point", "from", "to", "sponge", "turbulence_length"}},
      {kTime, {"end", "average", "average_from", "sample_interval", "ramp", "period"}},
      {kSpeed, {"velocity", "bulk_velocity", "speed"}},
      {kAngle, {"angle", "yaw", "rotate"}},
      {kArea, {"reference_area"}},
      {kAcceleration, {"force"}},
      {kFlowRate, {"flow_rate"}},
      {kAngularVelocity, {"spin"}},
      {kKinematicViscosity, {"viscosity"}},
      {kDensity, {"density"}},
      {kPressure, {"pressure"}},
      {kResistance, {"resistance", "proximal", "distal"}},
      {kCompliance, {"capacitance"}}};
  for (const auto& [quantity, keys] : kKeys) {
    if (std::ranges::count(keys, key) > 0) return quantity;
  }
  return kNumber;
}

Section::Section(const toml::table* table, std::string path, std::string origin, int dimension)
    : table_(table), path_(std::move(path)), origin_(std::move(origin)), dimension_(dimension) {}

const toml::node* Section::find(std::string_view key) const {
  return table_ == nullptr ? nullptr : table_->get(key);
}

std::string Section::full_key(std::string_view key) const {
  return path_.empty() ? std::string(key) : fmt::format("{}.{}", path_, key);
}

std::string Section::location(std::string_view key) const {
  const toml::node* node = find(key);
  if (node == nullptr) return location(table_);
  return node->source().path ? location(node) : "command line";
}

std::string Section::location(const toml::node* node) const {
  if (node == nullptr || !node->source().path) return origin_;
  return fmt::format("{}:{}", origin_, node->source().begin.line);
}

void Section::reject(std::string_view problem) const {
  throw InputError("{}: {} {}", location(table_), path_, problem);
}

std::string Section::subject(std::string_view key) const {
  return fmt::format("{}: {}", location(key), full_key(key));
}

void Section::reject(std::string_view key, std::string_view problem) const {
  throw InputError("{} {}", subject(key), problem);
}

void Section::allow(Keys known) const {
  if (table_ == nullptr) return;
  for (const auto& [key, node] : *table_) {
    if (std::find(known.begin(), known.end(), key.str()) != known.end()) continue;
    throw InputError("{}: unknown key '{}'; {}", location(key.str()), full_key(key.str()),
                     suggestion(key.str(), known));
  }
}

bool Section::is_from_file(std::string_view key) const {
  return has(key) && find(key)->source().path != nullptr;
}

bool Section::has_text(std::string_view key) const { return has(key) && find(key)->is_string(); }

void Section::require(std::string_view key) const {
  if (!has(key)) reject(key, "is missing");
}

void Section::at_most_one(std::initializer_list<std::string_view> keys) const {
  std::string_view given;
  for (const std::string_view key : keys) {
    if (!has(key)) continue;
    if (!given.empty())
      reject(key, fmt::format("and {} are both given; keep one", full_key(given)));
    given = key;
  }
}

Section Section::section(std::string_view key) const {
  if (!has(key)) return {nullptr, full_key(key), origin_, dimension_};
  if (!find(key)->is_table()) reject(key, "must be a table of keys");
  return {find(key)->as_table(), full_key(key), origin_, dimension_};
}

std::vector<Section> Section::sections(std::string_view key) const {
  std::vector<Section> result;
  if (!has(key)) return result;
  const toml::array* tables = find(key)->as_array();
  if (tables == nullptr || !(tables->empty() || tables->is_array_of_tables())) {
    reject(key, fmt::format("must be a list of tables; begin each with [[{}]]", full_key(key)));
  }
  for (const toml::node& table : *tables)
    result.emplace_back(table.as_table(), full_key(key), origin_, dimension_);
  return result;
}

int Section::entries(std::string_view key) const {
  return has(key) && find(key)->is_array() ? static_cast<int>(find(key)->as_array()->size()) : 0;
}

const toml::array& Section::components(std::string_view key, int count) const {
  if (entries(key) != count) {
    reject(key, fmt::format("must be a list of {} components, one for each axis", count));
  }
  return *find(key)->as_array();
}

std::optional<double> Section::number(std::string_view key) const {
  if (!has(key)) return {};
  return number(*find(key), key);
}

std::optional<Vec> Section::vector(std::string_view key, int count) const {
  if (!has(key)) return {};
  Vec result{};
  for (int axis = 0; axis < count; ++axis) result[axis] = number(components(key, count)[axis], key);
  return result;
}

std::optional<std::string> Section::text(std::string_view key) const {
  if (!has(key)) return {};
  if (!has_text(key)) reject(key, "must be text in quotes");
  return find(key)->value<std::string>();
}

std::vector<std::string> Section::texts(std::string_view key) const {
  if (!has(key)) return {};
  if (has_text(key)) return {find(key)->as_string()->get()};
  if (entries(key) == 0 || !find(key)->is_homogeneous(toml::node_type::string))
    reject(key, "must be text in quotes, or a list of such texts");
  std::vector<std::string> result;
  for (const toml::node& entry : *find(key)->as_array()) result.push_back(entry.as_string()->get());
  return result;
}

std::optional<bool> Section::flag(std::string_view key) const {
  if (!has(key)) return {};
  if (!find(key)->is_boolean()) reject(key, "must be true or false");
  return find(key)->value<bool>();
}

int Section::index_of(std::string_view key, Keys names) const {
  const std::string word = lower_case(*text(key)) == "regularized" ? "regularised" : *text(key);
  return choose(word, names, subject(key));
}

double Section::number(const toml::node& node, std::string_view key) const {
  if (const auto* integer = node.as_integer()) return static_cast<double>(integer->get());
  if (const auto* text = node.as_string(); text && quantity_of_key(key) != Quantity::kNumber)
    return parse_quantity(text->get(), quantity_of_key(key), subject(key), dimension_);
  const auto* real = node.as_floating_point();
  if (real == nullptr) reject(key, "must be a number");
  if (!std::isfinite(real->get())) reject(key, "must be finite");
  return real->get();
}

std::optional<double> Section::positive(std::string_view key) const {
  const std::optional<double> value = number(key);
  if (value && *value <= 0) reject(key, fmt::format("must be positive, but is {:g}", *value));
  return value;
}

std::optional<double> Section::non_negative(std::string_view key) const {
  const std::optional<double> value = number(key);
  if (value && *value < 0) reject(key, fmt::format("cannot be negative, but is {:g}", *value));
  return value;
}

std::optional<int> Section::whole(std::string_view key, int least, int most) const {
  if (!has(key)) return {};
  const double value = number(*find(key), key);
  if (value != std::round(value) || value < least || value > most) {
    reject(key,
           fmt::format("must be a whole number from {} to {}, but is {:g}", least, most, value));
  }
  return static_cast<int>(value);
}

std::vector<double> Section::numbers(std::string_view key) const {
  require(key);
  if (!find(key)->is_array()) reject(key, "must be a list such as [1, 1]");
  std::vector<double> values;
  for (const toml::node& entry : *find(key)->as_array()) values.push_back(number(entry, key));
  return values;
}

std::vector<double> Section::positives(std::string_view key) const {
  std::vector<double> values = numbers(key);
  if (std::ranges::any_of(values, [](double value) { return value <= 0; }))
    reject(key, "must hold positive numbers");
  return values;
}

Formula Section::formula(const toml::node& node, std::string_view key,
                         const Variables& variables) const {
  if (node.is_number() || has_unit(node.value_or(""))) return Formula(number(node, key));
  if (node.is_table() && variables.names.find('t') != std::string::npos)
    return read_waveform({node.as_table(), full_key(key), origin_, dimension_},
                         quantity_of_key(key), dimension_);
  if (!node.is_string()) reject(key, "must hold numbers, or formulas in quotes");
  return {node.as_string()->get(), variables, subject(key)};
}

std::optional<Formula> Section::formula(std::string_view key, const Variables& variables) const {
  if (!has(key)) return {};
  return formula(*find(key), key, variables);
}

VectorFormula Section::formulas(std::string_view key, int count, const Variables& variables) const {
  VectorFormula result;
  if (!has(key)) return result;
  for (int axis = 0; axis < count; ++axis)
    result[axis] = formula(components(key, count)[axis], key, variables);
  return result;
}

PressureFormula Section::pressure(const Variables& variables) const {
  at_most_one({"pressure", "density"});
  return {formula("pressure", variables).value_or(Formula(0)),
          formula("density", variables).value_or(Formula(1)), has("density")};
}

}  // namespace knmesh
