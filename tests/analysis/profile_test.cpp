#include "analysis/profile.h"

#include <gtest/gtest.h>

#include "support/flows.h"

namespace knmesh::test {
namespace {

std::vector<Profile> parse(const std::string& text) {
  return parse_profiles(text, "p.csv", box_case("D2Q9", ""));
}

TEST(Profiles, ReadTheSameFromCommonWaysOfSaving) {
  for (const char* text :
       {"# note\nline,position,value\nux(y),0.5,-1e-1\nuy(x),0,2\nux(y),1,3\n",
        "Line, Position, Value\r\n\r\nUX(Y), .5, -0.1\r\nuy(x),0,+2 # end\r\n,,\r\nux(y),1,3",
        "\"# a, "
        "b\",,\r\"line\",\"position\",\"value\"\r\"ux(y)\",0.5,-0.1\ruy(x),0,2,\rux(y),1,3\r"}) {
    const std::vector<Profile> profiles = parse(text);
    ASSERT_EQ(profiles.size(), 2U) << text;
    EXPECT_EQ(profiles[0].line, (Line{0, 1}));
    EXPECT_EQ(profiles[0].positions, (std::vector{0.5, 1.0}));
    EXPECT_EQ(profiles[0].values, (std::vector{-0.1, 3.0}));
    EXPECT_EQ(profiles[1].line.name(), "uy(x)");
  }
}

TEST(Profiles, FaultsNameTheLineAndTheCause) {
  const std::string header = "line,position,value\n";
  const std::vector<std::pair<std::string, std::string>> faults{
      {"ux(y),0,1\n", "p.csv:1: expected the header"},
      {header, "p.csv has no reference points"},
      {header + "uz(y),0,1\n", "p.csv:2: 'uz(y)' is not a line of a 2D flow"},
      {header + "ux(y),0,5,1\n", "p.csv:2: expected 3 cells"},
      {header + "\nux(y),0,nan\n", "p.csv:3: the value 'nan' is not a finite number"},
      {header + "ux(y),1.5,0\n", "p.csv:2: the position 1.5 is outside the domain"}};
  for (const auto& fault : faults)
    expect_holds(input_error([&] { parse(fault.first); }), fault.second);
}

}  // namespace
}  // namespace knmesh::test
