#pragma once

#include <array>
#include <string_view>

namespace knmesh {

/// A fluid that a case can name, in SI units.
struct NamedFluid {
  double density;
  double kinematic_viscosity;
  double speed_of_sound;
};

inline constexpr std::array<std::string_view, 3> kNamedFluidNames{"air", "water", "blood"};
/// Air and water are at 20 °C and 1 atm. Blood is Newtonian, with its viscosity at high shear.
inline constexpr std::array<NamedFluid, 3> kNamedFluids{
    {{1.204, 1.516e-5, 343.2}, {998.2, 1.004e-6, 1482}, {1060, 3.5e-3 / 1060, 1570}}};

}  // namespace knmesh
