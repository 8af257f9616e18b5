#include <gtest/gtest.h>

#include "base/text.h"
#include "io/parts/part_file.h"
#include "support/flows.h"

namespace knmesh::test {
namespace {

const std::string kUpper = "1.0 0.0\n0.5 0.08\n0.1 0.05\n";
const std::string kLower = "0.0 0.0\n0.1 -0.03\n0.5 -0.02\n1.0 0.0\n";
const std::string kSelig = kUpper + kLower;
const std::string kSides = "0.0 0.0\n0.1 0.05\n0.5 0.08\n1.0 0.0\n\n" + kLower;

TEST(Airfoil, EveryUsualFormGivesTheSameSection) {
  for (const std::string& text : std::vector<std::string>{
           kSelig,
           "S 1223\n" + kSelig,
           "0012\nsecond title\n" + kSelig + "\nThickness 10% at 0.5\n400,000 and more\n",
           "NACA\n4. 4.\n\n" + kSides,
           "NACA\n   4   4\n" + kSides,
           kSides,
           "Upper\n0.0 0.0\n0.1 0.05\n0.5 0.08\n1.0 0.0\nLower\n" + kLower,
           "1 0\n.5 -.02\n.1 -.03\n0 0\n.1 5E-2\n.5 8D-2\n1 0",
           "x,y\n" + replaced(kSelig, " ", ","),
           replaced(kSelig, " ", ", "),
           replaced(kSelig, " ", "\t"),
           replaced(replaced(kSelig, " ", ";"), ".", ","),
           replaced(kSelig, ".", ","),
           replaced(kSelig, "\n", " 0.0\r\n"),
           replaced(kSelig, "\n", "\r"),
           replaced(kSelig, "-", "−"),
           "\xEF\xBB\xBF# a comment 1 2\n" + kSelig,
           "Profil \xE9\n-2.0 3.0 -2.5 3.5\n" + kSelig,
           "1.0 ......\n1.0 (0.0)\n" + kSelig.substr(8),
           kSelig + "Camber line\n0 0\n0.5 0.03\n1 0\n"}) {
    SCOPED_TRACE(text);
    const std::shared_ptr<const Surface> surface = surface_of(parse_part(text, "a.dat"), {"a.dat"});
    double volume = 0;
    for (const Surface::Facet& facet : surface->facets) {
      EXPECT_FALSE(facet.is_cap());
      volume += dot(vector_area(surface->triangle(facet)), centroid(surface->triangle(facet))) / 3;
    }
    EXPECT_NEAR(volume, 0.1 * 0.08 / 2 + 0.4 * 0.18 / 2 + 0.5 * 0.1 / 2, 1e-12);
    EXPECT_EQ(bounds_of(surface->vertices).high, (Vec{1, 0.08, 0.5}));
    EXPECT_TRUE(surface->is_section);
  }
}

TEST(Airfoil, ABrokenFileGetsAMessageThatNamesTheCause) {
  const std::string with_letter = kUpper + "0.05 x\n" + kLower;
  for (const auto& [text, cause] : std::vector<std::array<std::string, 2>>{
           {"", "it is empty"},
           {"NACA 0012\n", "it has only 0 lines with an x and a y"},
           {kSelig.substr(0, kSelig.size() - 8), "is the file truncated"},
           {kSides.substr(0, 34), "only one side"},
           {"NACA\n5. 4.\n" + kSides, "announces 5 and 4 points on its two sides, but has 8"},
           {"1 0\n0.5 0.O8\n" + kSelig.substr(17), "a.dat:2: expected the x and y of a point"},
           {with_letter, "a.dat:4: expected the x and y of a point"},
           {"1 0\n0.5 0.1\n0.1 -0.1\n0 0\n0.1 0.1\n0.5 -0.1\n1 0\n", "crosses itself"},
           {"0 1\n0.08 0.5\n0 0\n-0.02 0.5\n0 1\n", "the first column must be x"},
           {"1 0\n0.5 0\n0 0\n0.5 0\n1 0\n", "no thickness"},
           {kUpper + "0 0\n0.1 (0.03)\n0.3 (0.03)\n0.5 (0.02)\n1 0\n", "write a minus sign"},
           {"<html>Not found</html>", "it is a web page"}})
    expect_holds(input_error([&text = text] { parse_part(text, "a.dat"); }), cause);
}

}  // namespace
}  // namespace knmesh::test
