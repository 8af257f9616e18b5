#include "case/case_units.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

namespace knmesh {

ShownUnit::ShownUnit(double size, const std::string& unit) : name(unit) {
  constexpr std::array<std::string_view, 8> kPrefixes{"f", "p", "n", "µ", "m", "", "k", "M"};
  constexpr int kNone = 5;
  const bool is_flow_rate = unit == unit_of(Quantity::kFlowRate);
  const bool takes_prefix = is_flow_rate || unit == "m" || unit == "m²" || unit == "m/s" ||
                            unit == "Hz" || unit.starts_with('N') || unit.starts_with("Pa");
  if (!takes_prefix || !(size > 0) || (size >= 0.01 && size < 1e4)) return;
  const double base = is_flow_rate ? 1e-3 : 1;
  const int digits = unit == "m²" ? 6 : 3;
  const auto step = static_cast<int>(
      std::clamp(std::floor(std::log10(size / base) / digits + 1e-9), -1.0 * kNone, 2.0));
  value = base * std::pow(10, digits * step);
  name = fmt::format("{}{}", kPrefixes[kNone + step], is_flow_rate ? "L/s" : unit);
}

std::string CaseUnits::of(Quantity quantity) const {
  if (!is_si || quantity == Quantity::kNumber) return "";
  const bool is_kinematic = !has_density && quantity >= Quantity::kPressure;
  return fmt::format("{}{}", unit_of(quantity, dimension), is_kinematic ? " per kg/m³" : "");
}

std::string CaseUnits::after(const std::string& value, Quantity quantity) const {
  const std::string unit = of(quantity);
  return unit.empty() ? value : value + " " + unit;
}

std::string CaseUnits::format(double value, Quantity quantity, int digits) const {
  return after(fmt::format("{:.{}g}", value, digits), quantity);
}

std::string CaseUnits::readable(double value, Quantity quantity) const {
  const ShownUnit unit(std::abs(value), of(quantity));
  return fmt::format("{:.4g}{}{}", value / unit.value, unit.name.empty() ? "" : " ", unit.name);
}

std::string CaseUnits::label(std::string_view name, Quantity quantity) const {
  const std::string unit = of(quantity);
  return unit.empty() ? std::string(name) : fmt::format("{} ({})", name, unit);
}

std::string CaseUnits::time_value(double convective) const {
  return is_si && convective != 0 ? fmt::format("\"{} {}\"", convective, kConvectiveUnit)
                                  : fmt::format("{}", convective);
}

}  // namespace knmesh
