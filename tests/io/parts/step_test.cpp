#include <gtest/gtest.h>

#include "base/text.h"
#include "base/text_file.h"
#include "geometry/openings.h"
#include "io/case/tunnel_source.h"
#include "io/parts/part_file.h"
#include "support/flows.h"

namespace knmesh::test {
namespace {

std::string bead(std::string_view from = "~", std::string_view to = "") {
  return replaced(read_text_file(KNMESH_SOURCE "/examples/bead.step"), from, to);
}

std::shared_ptr<const Surface> step_surface(const std::string& text, double tolerance = 0.02) {
  return surface_of(parse_part(text, "b.step", tolerance), {"b.step"});
}

const std::string kMillimetre = "(LENGTH_UNIT() NAMED_UNIT(*) SI_UNIT(.MILLI.,.METRE.))";

TEST(Step, ComesInMetresWithTheNamesOfItsFaces) {
  const std::string inch =
      "(CONVERSION_BASED_UNIT('INCH',#50) LENGTH_UNIT() NAMED_UNIT(#52));\n"
      "#50=LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE(25.4),#51);\n"
      "#52=DIMENSIONAL_EXPONENTS(1.,0.,0.,0.,0.,0.,0.);\n#51=" +
      kMillimetre;
  for (const auto& [text, radius] :
       {std::pair{bead(), 1e-3}, {bead(".MILLI.", "$"), 1}, {bead(kMillimetre, inch), 0.0254}}) {
    const std::shared_ptr<const Surface> part = step_surface(text);
    EXPECT_NEAR(part->unit, radius, 1e-12);
    EXPECT_EQ(part->patches, (std::vector<std::string>{"back", "front"}));
    EXPECT_TRUE(find_openings(*part).empty());
    for (const double area : patch_areas(*part))
      EXPECT_NEAR(area / (2 * kPi * square(radius)), 1, 1e-3);
  }
  EXPECT_EQ(step_surface(bead("'back'", "'NONE'"))->patches[0], "bead");
}

TEST(Step, ATighterToleranceGetsFinerTriangles) {
  const auto error = [](double tolerance) {
    return 1 - patch_areas(*step_surface(bead(), tolerance))[0] / (2e-6 * kPi);
  };
  EXPECT_EQ(error(0.1), error(0.01));
  EXPECT_LT(error(0.01), 0.01 / 10);
  EXPECT_LT(error(0.002), 0.002 / 10);
}

TEST(Step, SolidsThatTouchStayClosed) {
  const std::shared_ptr<const Surface> part = step_surface(
      bead("(#20),#10);",
           "(#20,#60),#10);\n#60=MANIFOLD_SOLID_BREP('',#61);\n#61=CLOSED_SHELL('',(#22,#23));"));
  EXPECT_EQ(part->repairs.repeated, 0);
  EXPECT_TRUE(std::ranges::none_of(part->facets, &Surface::Facet::is_cap));
}

TEST(Step, AUnitMayRepeatThatOfTheFileButNotContradictIt) {
  const auto length = [part = step_surface(bead())](const std::string& unit) {
    const Case setup =
        tunnel_source("b.step", part, false, {"flow.reynolds=1", "body.unit=" + unit}, {}).parse();
    EXPECT_FALSE(is_given("body[0].unit", setup.text));
    return setup.length;
  };
  EXPECT_NEAR(length("mm"), 0.002, 1e-6);
  expect_holds(input_error([&] { length("in"); }), "states that its own is 0.001 m");
}

TEST(Step, ABrokenFileGetsAMessageThatNamesTheCause) {
  for (const auto& [text, cause] : std::vector<std::array<std::string, 2>>{
           {bead().substr(0, 900), "is truncated"},
           {bead("#30=", "#99="), "Unresolved Reference"},
           {bead("#30,.T.);", "#30 .T.));"), "damaged STEP file"},
           {bead("(#25),#30", "(#25),#36"), "1 of the 2 faces of a shell cannot be built"},
           {bead("(#20),#10", "(#35),#10"), "without faces"},
           {bead("#38=", "#70=DOCUMENT_FILE('nut.stp','',$,#71,'',$);\n#38="),
            "parts are in other files"}})
    expect_holds(input_error([&text = text] { step_surface(text); }), cause);
}

}  // namespace
}  // namespace knmesh::test
