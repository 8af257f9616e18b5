#include "io/case/case_file.h"

#include <gtest/gtest.h>

#include "case/flow_domain.h"
#include "support/flows.h"

namespace knmesh::test {
namespace {

const std::string kChannel = R"([domain]
size = [2.2, 0.41]
resolution = 20
[flow]
length = 0.1
velocity = 0.2
reynolds = 20
)";

Case channel(const std::string& more = "", const Overrides& overrides = {}) {
  return parse_case(kChannel + more, "dir/channel.toml", overrides);
}

TEST(CaseFile, GivesDefaultsAndLatticeUnits) {
  const Case setup = channel();
  EXPECT_EQ(setup.name, "channel");
  EXPECT_DOUBLE_EQ(setup.viscosity, 0.001);
  EXPECT_EQ(describe(setup.model), "D2Q9 regularised in float");
  EXPECT_EQ(faces_of(setup, FaceType::kWall), FaceSet("1111"));
  EXPECT_EQ(make_grid(setup, 20).cells, (Cell{440, 82, 1}));
  const LatticeUnits units(setup, 0.005);
  EXPECT_DOUBLE_EQ(units.time_step, 0.00125);
  EXPECT_DOUBLE_EQ(units.relaxation_time, 0.65);
  EXPECT_EQ(channel("", {"domain.size=[1, 1, 1]"}).model.lattice, Lattice::kD3Q27);
}

TEST(CaseFile, EvaluatesFormulas) {
  const Case setup = channel("[boundary]\ny_max = { velocity = ['-x^2 + sin(pi*t)*(x >= 1)', 0] }");
  EXPECT_DOUBLE_EQ(setup.faces[3].velocity[0]({2, 0, 0}, 0.5), -3);
  EXPECT_TRUE(velocities_depend_on_time(setup));
}

TEST(CaseFile, OverridesReplaceKeysAndTheirAlternatives) {
  const Case setup = channel("[mesh]\nbudget = 100\n[time]\nsteady = 1e-3",
                             {"flow.viscosity=.5", "mesh.threshold=1e-3", "model.collision=BGK",
                              "time.steady=", "time.end=1", "time.end = 2"});
  EXPECT_EQ(setup.viscosity, 0.5);
  EXPECT_EQ(setup.mesh.threshold, 1e-3);
  EXPECT_FALSE(setup.mesh.budget || setup.time.steady);
  EXPECT_EQ(setup.model.collision, Collision::kBgk);
  EXPECT_EQ(setup.time.end, 2);
}

TEST(CaseFile, ItsStoredTextGivesTheSameCase) {
  const Case setup = channel(
      "", {"name=é \"x\"", "flow.viscosity=0.1234567890123456", "model.lattice_velocity=0.07"});
  const Case again = parse_case(setup.text, "elsewhere.h5");
  EXPECT_EQ(again.name, "é \"x\"");
  EXPECT_EQ(again.size, setup.size);
  EXPECT_EQ(again.viscosity, setup.viscosity);
  EXPECT_EQ(again.model.lattice_velocity, 0.07);
  EXPECT_EQ(again.text, setup.text);
}

TEST(CaseFile, FaultsInTheFileNameThePlaceAndTheCause) {
  const std::vector<std::pair<std::string, std::string>> faults{
      {"reynold = 3", "channel.toml:8: unknown key 'flow.reynold'; did you mean 'reynolds'?"},
      {"[modle]", "unknown key 'modle'"},
      {"viscosity = -1", "channel.toml:8: flow.viscosity must be positive, but is -1"},
      {"viscosity = 1", "flow.viscosity and flow.reynolds are both given"},
      {"length = 2", "channel.toml:8: not valid TOML"},
      {"[boundary]\ny_max = { velocity = [1, 0.1] }",
       "boundary.y_max has a velocity normal to the wall"},
      {"[boundary]\nx_min = { velocity = ['t > 40 ? 1 : 0', 0] }",
       "boundary.x_min has a velocity normal to the wall"},
      {"[boundary]\ny_max = { velocity = [1, 0, 0] }", "must be a list of 2 components"},
      {"[boundary]\ny_max = { velocity = ['z', 0] }", "the variables here are x, y, t"},
      {"[boundary]\ny_max = { velocity = ['0,5', 0] }", "stray comma"},
      {"[boundary]\ny_max = { velocity = ['x = 1', 0] }", "'=' is an assignment"},
      {"[boundary]\ny_max = { velocity = ['sqrt(x - 1)', 0] }", "nan at ("},
      {"[boundary]\ny_max = { speed = 1 }", "unknown key 'boundary.y_max.speed'"},
      {"[boundary]\nx_min = { type = 'periodic' }", "x_min is periodic, so x_max must be too"},
      {"[boundary]\nx_min = { type = 'door' }", "type cannot be 'door'; expected one of wall"},
      {"[boundary]\nz_min = 'wall'", "not a face of a 2D domain"},
      {"[initial]\nvelocity = ['t', 0]", "the variables here are x, y)"},
      {"[model]\nlattice = 'D3Q19'", "does not fit a 2D domain"},
      {"[model]\nlattice_velocity = 0.6", "below the lattice's speed of sound"},
      {"[time]\nend = inf", "time.end must be finite"},
      {"[time]\nend = '5'", "time.end is \"5\", but must be a number"},
      {"[time]\naverage_from = 100", "must be before time.end"},
      {"[mesh]\nlevels = 2.5", "whole number from 1 to 16"},
      {"[mesh.box]\nmin_level = 1", "begin each with [[mesh.box]]"},
      {"[[mesh.box]]\nfrom = [0, 0]\nto = [1, 1]", "needs a min_level, a max_level or both"},
      {"[[mesh.box]]\nfrom = [0, 0]\nto = [1, 0]\nmin_level = 1",
       "has the same y coordinate as 'from'"},
      {"[[mesh.box]]\nfrom = [5, 0]\nto = [6, 1]\nmin_level = 1", "lies outside the domain"},
      {"[[mesh.box]]\nfrom = [0, 0]\nto = [1, 1]\nmin_level = 3", "the finest level is 2"},
      {"[[mesh.box]]\nfrom = [0, 0]\nto = [1, 1]\nmin_level = 2\nmax_level = 1",
       "is above max_level"},
      {"[mesh]\nbase = 12",
       "mesh.base = 12 gives 264 x 49.2 cells, but the cell counts must be whole numbers; 10 would "
       "fit"}};
  for (const auto& fault : faults)
    expect_holds(input_error([&] { channel(fault.first); }), fault.second);
  expect_holds(input_error([] { parse_case("", "empty.toml"); }),
               "empty.toml: domain.size is missing");
}

TEST(CaseFile, FaultsInFacesBodiesAndProbesNameTheCause) {
  const std::string disc = "[[body]]\nshape = 'cylinder'\ncenter = [0.2, 0.2]\nradius = 0.05\n";
  const std::vector<std::pair<std::string, std::string>> faults{
      {"[boundary]\nx_min = 'inlet'", "needs a velocity"},
      {"[boundary]\nx_min = { type = 'inlet', velocity = [1, 0] }", "an inlet but no outlet"},
      {"[boundary]\nx_max = { type = 'outlet', velocity = [1, 0] }",
       "no meaning on a face of type outlet"},
      {"[boundary]\nx_max = { type = 'outlet', method = 'zou-he' }", "cannot be 'zou-he'"},
      {"[boundary]\nx_max = { type = 'outlet', sponge = 3 }", "is wider than the domain"},
      {"force = ['x', 0]", "the variables here are t"},
      {"[[body]]\nradius = 1", "shape is missing"},
      {"[[body]]\nshape = 'sphere'\nradius = 1", "center is missing"},
      {"[[body]]\nshape = 'box'\ncenter = [1, 0.2]\nsize = [0.1, 0]", "must hold positive numbers"},
      {"[[body]]\nshape = 'box'\ncenter = [1, 0.2]\nsize = [9, 9]", "leaves no fluid"},
      {disc + "length = 1", "has no meaning in 2D"},
      {disc + "rotate = [0, 0, 5]", "must be one angle in 2D"},
      {disc + "translate = [5, 0]", "lies outside the domain"},
      {disc + "name = 'a'\n" + disc + "name = 'a'", "'a' is used twice"},
      {disc + "[[probe]]\npoint = [0.2, 0.2]", "is inside the body 'cylinder'"},
      {"[[probe]]\npoint = [3, 0.2]", "is outside the domain"},
      {"[[probe]]\nfrom = [1, 0.2]", "to is missing"}};
  for (const auto& fault : faults)
    expect_holds(input_error([&] { channel(fault.first); }), fault.second);
}

TEST(CaseFile, OverridesFindABodyByNameOrNumber) {
  const std::string disc = "[[body]]\nshape = 'cylinder'\ncenter = [0.2, 0.2]\nradius = 0.05\n";
  const Case setup =
      channel(disc + disc + "name = 'rear'", {"body.rear.wall_buffer=7", "body.1.wall_buffer=2"});
  EXPECT_EQ(setup.bodies[0].wall_buffer, 2);
  EXPECT_EQ(setup.bodies[1].wall_buffer, 7);
}

TEST(CaseFile, FaultsInOverridesNameTheCommandLine) {
  const std::vector<std::pair<Overrides, std::string>> faults{
      {{"time.ende=1"}, "command line: unknown key 'time.ende'"},
      {{"flow.reynolds=-4"}, "command line: flow.reynolds must be positive"},
      {{"time.end"}, "expected section.key=value"},
      {{"time.end="}, "no such key to remove"},
      {{"flow.length.x=1"}, "length is not a section"},
      {{"mesh.budget=5", "mesh.threshold=1"}, "are both given"}};
  for (const auto& fault : faults)
    expect_holds(input_error([&] { channel("", fault.first); }), fault.second);
}

}  // namespace
}  // namespace knmesh::test
