#include "physics/quantities.h"

#include <gtest/gtest.h>

#include "support/flows.h"

namespace knmesh::test {
namespace {

using enum Quantity;

TEST(Quantities, AreConvertedAsPeopleTypeThem) {
  for (const auto& [text, quantity, value] : std::vector<std::tuple<std::string, Quantity, double>>{
           {"5 cm/s", kSpeed, 0.05},
           {"5cm/s", kSpeed, 0.05},
           {" +5 CM/S ", kSpeed, 0.05},
           {"5\u00A0cm / s", kSpeed, 0.05},
           {"−5e-2 m s-1", kSpeed, -0.05},
           {"36 km/h", kSpeed, 10},
           {"36 kph", kSpeed, 10},
           {"100 mph", kSpeed, 44.704},
           {"3600 kn", kSpeed, 1852},
           {"2 in", kLength, 0.0508},
           {"2 Inches", kLength, 0.0508},
           {"5.3 µm", kLength, 5.3e-6},
           {"5.3 um", kLength, 5.3e-6},
           {"2 MM", kLength, 0.002},
           {"3 cm²", kArea, 3e-4},
           {"3 cm^2", kArea, 3e-4},
           {"3 cm**2", kArea, 3e-4},
           {"6 L/min", kFlowRate, 1e-4},
           {"5 mL/s", kFlowRate, 5e-6},
           {"1.05 g/cm3", kDensity, 1050},
           {"3.5 mPa s", kDynamicViscosity, 3.5e-3},
           {"3.5 mPa·s", kDynamicViscosity, 3.5e-3},
           {"3.5 cP", kDynamicViscosity, 3.5e-3},
           {"2 cSt", kKinematicViscosity, 2e-6},
           {"1 MPa", kPressure, 1e6},
           {"1 mPa", kPressure, 1e-3},
           {"760 mmHg", kPressure, 101325.0144},
           {"10 dyn/cm2", kPressure, 1},
           {"60 rpm", kAngularVelocity, 2 * kPi},
           {"4°", kAngle, 4},
           {"1 rad", kAngle, 180 / kPi},
           {"2 min", kTime, 120}})
    EXPECT_NEAR(parse_quantity(text, quantity, "key"), value, 1e-8 * std::abs(value)) << text;
  EXPECT_EQ(parse_quantity("2 mm", kLength, "key"), 0.002);
  EXPECT_EQ(parse_quantity("3 cm2/s", kFlowRate, "key", 2), 3e-4);
  EXPECT_EQ(parse_length_unit("mm", "key"), 0.001);
  EXPECT_EQ(parse_length_unit("20 cm", "key"), 0.2);
}

TEST(Quantities, WhatCouldBeMisreadIsRefused) {
  for (const auto& [text, quantity, cause] :
       std::vector<std::tuple<std::string, Quantity, std::string>>{
           {"5 kg", kSpeed, "is not a speed"},
           {"5 s/m", kSpeed, "is not a speed"},
           {"5 zorks", kSpeed, "not a known unit"},
           {"1,5 m", kLength, "write decimals with a point"},
           {"1 500 mm", kLength, "one number and its unit"},
           {"5 ft 3 in", kLength, "one number and its unit"},
           {"2 m 3", kLength, "one number and its unit"},
           {"1/2 in", kLength, "one number and its unit"},
           {"2 m@5", kLength, "one number and its unit"},
           {"2 Mm", kLength, "differ from mm"},
           {"2 ML/s", kFlowRate, "differ from ml/s"},
           {"2 Hz", kAngularVelocity, "rad/s or rpm"},
           {"4 m", kAngle, "is not an angle"},
           {"1e308 km", kLength, "too large"}}) {
    const std::string error = input_error(
        [&, &text = text, quantity = quantity] { parse_quantity(text, quantity, "key"); });
    expect_holds(error, "key is \"" + text + "\"");
    expect_holds(error, cause);
  }
}

TEST(Quantities, NoFormulaHasAUnit) {
  for (const char* formula :
       {"2*t", "1e-3", "2 * x", "4*y*(1-y)", "U", "-x", "2^t", "1e3*t", "inf"})
    EXPECT_FALSE(has_unit(formula)) << formula;
}

}  // namespace
}  // namespace knmesh::test
