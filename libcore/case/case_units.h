#pragma once

#include <string>

#include "physics/quantities.h"

namespace knmesh {

/// The unit of time that is `flow.length / flow.velocity`, as a case spells it.
inline constexpr std::string_view kConvectiveUnit = "L/U";

/// A multiple of an SI unit in which a size needs no exponent, such as µN.
struct ShownUnit {
  ShownUnit(double size, const std::string& unit);

  double value = 1;
  std::string name;
};

/// How a case's values are shown. A case without units gets bare numbers, and convective times.
struct CaseUnits {
  bool is_si = false;
  /// Without a density, pressures and loads are kinematic.
  bool has_density = true;
  int dimension = 3;
  double time_unit = 1;

  /// This is empty for a plain number, and in a case without units.
  [[nodiscard]] std::string of(Quantity quantity) const;
  /// Appends the unit to a number or a point that is already formatted.
  [[nodiscard]] std::string after(const std::string& value, Quantity quantity) const;
  /// Such as "0.05 m/s".
  [[nodiscard]] std::string format(double value, Quantity quantity, int digits = 4) const;
  /// The same in a `ShownUnit`, such as "3.142 mm²".
  [[nodiscard]] std::string readable(double value, Quantity quantity) const;
  /// Such as "pressure (Pa)".
  [[nodiscard]] std::string label(std::string_view name, Quantity quantity) const;

  // These take a time in units of length / velocity.

  /// The time in seconds, if the case has units.
  [[nodiscard]] double time(double convective) const {
    return is_si ? convective * time_unit : convective;
  }
  [[nodiscard]] std::string format_time(double convective, int digits = 4) const {
    return format(time(convective), Quantity::kTime, digits);
  }
  /// The TOML value of a key in [time] that gives exactly this time.
  [[nodiscard]] std::string time_value(double convective) const;
};

}  // namespace knmesh
