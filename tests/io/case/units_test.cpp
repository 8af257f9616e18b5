// Cases with units, fluids and a speed.

#include <gtest/gtest.h>

#include "checks/checks.h"
#include "support/flows.h"

namespace knmesh::test {
namespace {

constexpr const char* kInUnits = R"(
  domain = { size = ["8 cm", "40 mm"], resolution = 10 }
  flow = { fluid = "Water", length = "1 cm", velocity = "5 cm/s" }
  boundary.x_min = { type = "inlet", velocity = ["5 cm/s", 0] }
  boundary.x_max = { type = "outlet", pressure = "1 kPa" }
  body = [{ shape = "cylinder", center = ["2 cm", 0.02], radius = "5 mm", spin = "60 rpm" }]
  time = { end = 2, average_from = "500 ms", ramp = "3 L/U" })";

constexpr const char* kUnitFree = R"toml(
  domain = { size = [4, 1], resolution = 10 }
  flow = { length = 1, velocity = 2, reynolds = 10 }
  boundary.x_min = { type = "inlet", velocity = ["8*y*(1-y)", 0] }
  boundary.x_max = "outlet"
  boundary.y_max = { velocity = ["U/2", 0] }
  time.end = 6)toml";

Case parsed(const char* text, const Overrides& overrides = {}) {
  return parse_case(text, "case.toml", overrides);
}

std::string error_of(const char* text, const Overrides& overrides) {
  return input_error([&] { parsed(text, overrides); });
}

TEST(Units, ACaseIsConvertedToSiAndItsBareTimesAreSeconds) {
  const Case setup = parsed(kInUnits);
  EXPECT_EQ(setup.size, (Vec{0.08, 0.04, 0}));
  EXPECT_EQ(setup.density, 998.2);
  EXPECT_NEAR(setup.reynolds(), 0.05 * 0.01 / 1.004e-6, 1e-9);
  EXPECT_EQ(setup.pressure_datum, 1000);
  EXPECT_EQ(setup.bodies[0].form.size[0], 0.01);
  EXPECT_NEAR(setup.bodies[0].motion.spin[2]({}), 2 * kPi, 1e-12);
  EXPECT_NEAR(setup.time.end, 10, 1e-12);
  EXPECT_NEAR(setup.time.average_from.value_or(0), 2.5, 1e-12);
  EXPECT_EQ(setup.time.ramp, 3);
  EXPECT_EQ(setup.units().of(Quantity::kForce), "N/m");
  const Case stored = parse_case(setup.text, "stored");
  EXPECT_EQ(stored.text, setup.text);
  EXPECT_EQ(stored.time.end, setup.time.end);
}

TEST(Units, ACaseKeepsItsMeaningWhenOverridesAddOrRemoveItsUnits) {
  EXPECT_FALSE(parsed(kUnitFree, {"flow.angle=0 deg", "time.ramp=2 L/U"}).has_units);
  const Case gained = parsed(kUnitFree, {"time.ramp=0.5 s"});
  EXPECT_TRUE(gained.has_units);
  EXPECT_EQ(gained.time.end, 6);
  EXPECT_EQ(gained.time.ramp, 1);
  EXPECT_EQ(gained.units().of(Quantity::kPressure), "Pa per kg/m³");
  EXPECT_EQ(with_overrides(gained, {"time.ramp=0.25"}).time.ramp, 0.5);
}

TEST(Units, TheViscosityAndTheDensityOverrideTheFluid) {
  EXPECT_NEAR(parsed(kInUnits, {"flow.fluid=blood"}).viscosity, 3.5e-3 / 1060, 1e-18);
  EXPECT_EQ(parsed(kInUnits, {"flow.viscosity=2 cSt"}).viscosity, 2e-6);
  const Case oil = parsed(kInUnits, {"flow.viscosity=80 mPa s", "flow.density=0.8 g/cm3"});
  EXPECT_NEAR(oil.viscosity, 1e-4, 1e-18);
  EXPECT_EQ(parsed(kUnitFree, {"flow.fluid=air"}).viscosity, 1.516e-5);
}

TEST(Units, ASpeedScalesAllThatDrivesTheFlow) {
  const Case fast = parsed(kUnitFree, {"flow.speed=6"});
  EXPECT_NEAR(fast.reynolds(), 30, 1e-12);
  EXPECT_EQ(fast.faces[0].velocity[0]({0, 0.5, 0}), 6);
  EXPECT_EQ(fast.faces[3].velocity[0]({}), 3);
  for (const char* change : {"flow.speed=10.04 cm/s", "flow.reynolds=1000"}) {
    const Case water = parsed(kInUnits, {change});
    EXPECT_EQ(water.viscosity, 1.004e-6);
    EXPECT_NEAR(water.faces[0].velocity[0]({}), 0.1004, 1e-12);
    EXPECT_NEAR(water.bodies[0].motion.spin[2]({}), 2.008 * 2 * kPi, 1e-9);
  }
  expect_holds(input_error([] {
                 box_case("D2Q9", "x", {"flow.force=[1,0]", "flow.speed=3"});
               }),
               "flow.speed cannot set the speed of this flow");
}

TEST(Units, AWrongDimensionOrAMissingDensityNamesTheKey) {
  expect_holds(error_of(kInUnits, {"flow.velocity=5 kg"}),
               "flow.velocity is \"5 kg\", which is not a speed");
  expect_holds(error_of(kInUnits, {"boundary.x_max.pressure=2 m"}), "boundary.x_max.pressure is");
  expect_holds(error_of(kInUnits, {"time.end=2 m"}), "time.end is \"2 m\", which is not a time");
  expect_holds(error_of(kInUnits, {"body.reference_area=2 m2"}), "per unit depth");
  expect_holds(error_of(kInUnits, {"domain.resolution=2 m"}), "domain.resolution must be a number");
  expect_holds(error_of(kInUnits, {"flow.fluid=honey"}), "expected one of air, water, blood");
  expect_holds(error_of(kInUnits, {"flow.speed=1", "flow.reynolds=5"}), "keep one");
  expect_holds(error_of(kUnitFree, {"flow.viscosity=1 mPa s"}), "needs flow.density");
  expect_holds(error_of(kUnitFree, {"boundary.x_max.pressure=2 Pa"}),
               "flow.density or flow.fluid must be given");
  std::string text = kInUnits;
  text.replace(text.find("\"1 cm\""), 6, "\"1 s\"");
  expect_holds(error_of(text.c_str(), {}), "case.toml:3: flow.length");
}

TEST(Units, AirAboveMachPointThreeIsCalledCompressible) {
  EXPECT_TRUE(
      check_real_mach_number(parsed(kInUnits, {"flow.fluid=air", "flow.speed=100"})).empty());
  EXPECT_TRUE(check_real_mach_number(parsed(kInUnits, {"flow.speed=110"})).empty());
  const Warnings fast =
      check_real_mach_number(parsed(kInUnits, {"flow.fluid=air", "flow.speed=110"}));
  ASSERT_EQ(fast.size(), 1);
  expect_holds(fast[0].message, "Mach 0.32 in air");
}

}  // namespace
}  // namespace knmesh::test
