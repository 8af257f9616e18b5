#pragma once

#include <optional>
#include <string>
#include <string_view>

// Numbers with units, which UDUNITS-2 converts.

namespace knmesh {

enum class Quantity {
  kNumber,
  kLength,
  kArea,
  kTime,
  kFrequency,
  kSpeed,
  kAcceleration,
  kFlowRate,
  kAngle,
  kAngularVelocity,
  kKinematicViscosity,
  kDynamicViscosity,
  kDensity,
  kPressure,
  kForce,
  kTorque,
  kResistance,
  kCompliance
};

/// The unit of a bare number in a case with units. It is the SI unit, except that angles are in
/// degrees. In 2D, areas, flow rates and loads are per unit depth.
std::string_view unit_of(Quantity quantity, int dimension = 3);

/// Whether the text is a number that a word follows, as in "5 cm/s". No formula is.
bool has_unit(std::string_view text);

/// The unit in such a text, as it is typed.
std::string unit_in(std::string_view text);

/// Whether the text is a number with a unit of this quantity, in 3D or in 2D.
bool is_quantity(std::string_view text, Quantity quantity);

/// The value of a text such as "5 cm/s" in the `unit_of` the quantity. Any other text gives an
/// InputError that begins with `what`.
double parse_quantity(std::string_view text, Quantity quantity, std::string_view what,
                      int dimension = 3);

/// The same for a unit of length, which may lack the number, as in "mm".
double parse_length_unit(std::string_view text, std::string_view what);

}  // namespace knmesh
