#include "physics/quantities.h"

#include <udunits2.h>

#include <array>
#include <charconv>
#include <cmath>
#include <memory>
#include <regex>

#include "base/error.h"
#include "base/text.h"
#include "base/text_file.h"

namespace knmesh {
namespace {

struct QuantityNames {
  std::string_view name;
  std::string_view unit;
  /// The unit in 2D.
  std::string_view planar_unit = unit;
};

constexpr std::array<QuantityNames, 18> kQuantities{{{"a plain number", "1"},
                                                     {"a length", "m"},
                                                     {"an area", "m²", "m"},
                                                     {"a time", "s"},
                                                     {"a frequency", "Hz"},
                                                     {"a speed", "m/s"},
                                                     {"an acceleration", "m/s²"},
                                                     {"a flow rate", "m³/s", "m²/s"},
                                                     {"an angle", "deg"},
                                                     {"an angular velocity", "rad/s"},
                                                     {"a viscosity", "m²/s"},
                                                     {"a dynamic viscosity", "Pa s"},
                                                     {"a density", "kg/m³"},
                                                     {"a pressure", "Pa"},
                                                     {"a force", "N", "N/m"},
                                                     {"a torque", "N m", "N m/m"},
                                                     {"a resistance", "Pa s/m³", "Pa s/m²"},
                                                     {"a capacitance", "m³/Pa", "m²/Pa"}}};

/// Engineers' symbols that UDUNITS-2 lacks. It would read "mph" as milliphots.
constexpr std::array<std::array<const char*, 2>, 15> kMoreSymbols{{{"mph", "mile/h"},
                                                                   {"kph", "km/h"},
                                                                   {"kmh", "km/h"},
                                                                   {"kn", "knot"},
                                                                   {"kts", "knot"},
                                                                   {"fps", "ft/s"},
                                                                   {"deg", "arc_degree"},
                                                                   {"rev", "turn"},
                                                                   {"cP", "centipoise"},
                                                                   {"dyn", "dyne"},
                                                                   {"thou", "mil"},
                                                                   {"lpm", "L/min"},
                                                                   {"gpm", "gallon/min"},
                                                                   {"cfm", "ft3/min"},
                                                                   {"inH2O", "2.54 cmH2O"}}};

using Unit = std::unique_ptr<ut_unit, void (*)(ut_unit*)>;

ut_system* unit_system() {
  static ut_system* const system = [] {
    ut_set_error_message_handler(ut_ignore);
    ut_system* read = ut_read_xml(nullptr);
    if (read == nullptr) {
      throw RunError(
          "cannot read the tables of UDUNITS-2; install them, or name udunits2.xml in "
          "UDUNITS2_XML_PATH");
    }
    for (const auto& [symbol, meaning] : kMoreSymbols)
      ut_map_symbol_to_unit(symbol, UT_UTF8, Unit(ut_parse(read, meaning, UT_UTF8), ut_free).get());
    return read;
  }();
  return system;
}

Unit parse_unit(std::string_view text) {
  return {ut_parse(unit_system(), std::string(text).c_str(), UT_UTF8), ut_free};
}

/// To UDUNITS-2 a radian is the number 1, so that 1 Hz would be 1 rad/s.
bool has_radians(const Unit& unit) {
  std::array<char, 256> definition{};
  ut_format(unit.get(), definition.data(), definition.size() - 1, UT_DEFINITION);
  return std::string_view(definition.data()).find("rad") != std::string_view::npos;
}

/// The number of the `wanted` units in one `unit`, if they measure the same.
std::optional<double> factor_between(std::string_view unit, std::string_view wanted) {
  const Unit from = parse_unit(unit);
  const Unit to = parse_unit(wanted);
  if (!from || has_radians(from) != has_radians(to)) return {};
  const std::unique_ptr<cv_converter, void (*)(cv_converter*)> converter(
      ut_get_converter(from.get(), to.get()), cv_free);
  if (!converter) return {};
  // UDUNITS-2 also converts to the reciprocal, such as s/m to m/s, and to logarithmic units.
  const double factor = cv_convert_double(converter.get(), 1);
  if (std::abs(cv_convert_double(converter.get(), 2) / factor - 2) > 1e-9) return {};
  return factor;
}

struct Measure {
  double number;
  std::string unit;
};

std::optional<Measure> split_measure(std::string_view typed) {
  const std::string plain = with_plain_signs(typed);
  std::string_view text = trimmed(plain);
  if (text.starts_with('+')) text.remove_prefix(1);
  double number = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
  const std::string_view unit = trimmed(text.substr(end - text.data()));
  if (error != std::errc() || !std::isfinite(number) || unit.empty()) return {};
  const auto first = static_cast<unsigned char>(unit[0]);
  if (std::isalpha(first) == 0 && first < 0x80) return {};
  return Measure{number, std::string(unit)};
}

/// UDUNITS-2 would multiply by a second number, as in "5 ft 3 in", and read "m @ 5" as an offset.
bool is_plain_unit(const std::string& unit) {
  constexpr std::size_t kLongest = 60;
  static const std::regex kNumberOrOffset(R"(([\s./(]|[^*]\*)[-+]?\d|\d\d|@)");
  return unit.size() <= kLongest && !std::regex_search(unit, kNumberOrOffset);
}

}  // namespace

std::string_view unit_of(Quantity quantity, int dimension) {
  const QuantityNames& names = kQuantities[static_cast<std::size_t>(quantity)];
  return dimension == 2 ? names.planar_unit : names.unit;
}

bool has_unit(std::string_view text) { return split_measure(text).has_value(); }

std::string unit_in(std::string_view text) { return split_measure(text).value_or(Measure()).unit; }

bool is_quantity(std::string_view text, Quantity quantity) {
  const std::optional<Measure> measure = split_measure(text);
  return measure && is_plain_unit(measure->unit) &&
         (factor_between(measure->unit, unit_of(quantity)) ||
          factor_between(measure->unit, unit_of(quantity, 2)));
}

double parse_quantity(std::string_view text, Quantity quantity, std::string_view what,
                      int dimension) {
  const std::string_view wanted = unit_of(quantity, dimension);
  const auto refusal = [&](const std::string& cause) {
    return InputError("{} is \"{}\", {}", what, truncated(text, 80), cause);
  };
  const std::optional<Measure> measure = split_measure(text);
  if (!measure || !is_plain_unit(measure->unit)) {
    throw refusal(fmt::format(
        "but must be a number, or one number and its unit, such as \"1.5 {}\"{}", wanted,
        text.find(',') == std::string_view::npos ? "" : "; write decimals with a point"));
  }
  const std::string lower = lower_case(measure->unit);
  const std::optional<double> as_typed = factor_between(measure->unit, wanted);
  const std::optional<double> as_lower = factor_between(lower, wanted);
  // Mm and ML are a billion times mm and ml, and far more likely a slip.
  if (as_typed && as_lower && *as_typed != *as_lower)
    throw refusal(fmt::format("whose capital letter makes it differ from {}; write that, or use {}",
                              lower, wanted));
  if (const std::optional<double> factor = as_typed ? as_typed : as_lower) {
    // Rounding makes "2 mm" the very same number as 0.002.
    if (const double value = measure->number * *factor; std::isfinite(value))
      return rounded(value, 14);
    throw refusal("which is too large");
  }
  if (!parse_unit(measure->unit))
    throw refusal(fmt::format("but '{}' is not a known unit; letter case matters, as in {}",
                              measure->unit, wanted));
  throw refusal(fmt::format("which is not {}{}; use a unit such as {}",
                            kQuantities[static_cast<std::size_t>(quantity)].name,
                            wanted == unit_of(quantity) ? "" : " per unit depth, as in 2D",
                            quantity == Quantity::kAngularVelocity      ? "rad/s or rpm"
                            : quantity == Quantity::kKinematicViscosity ? "m²/s or Pa s"
                                                                        : wanted));
}

double parse_length_unit(std::string_view text, std::string_view what) {
  const std::string one = fmt::format("1 {}", text);
  return parse_quantity(has_unit(one) ? one : text, Quantity::kLength, what);
}

}  // namespace knmesh
