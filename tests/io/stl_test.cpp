#include "io/vtk/stl.h"

#include <gtest/gtest.h>

#include <regex>

#include "base/algebra.h"
#include "support/flows.h"
#include "support/triangles.h"
#include "support/workspace.h"

namespace knmesh::test {
namespace {

const Corners kPart = octahedron_triangles({1, -2, 0.25}, 0.5);

std::string replaced(const std::string& text, const std::string& from, const std::string& to) {
  return std::regex_replace(text, std::regex(from), to);
}

TEST(Stl, EveryWayOfSavingGivesTheSameTriangles) {
  const Workspace work;
  const std::string text = ascii_stl(kPart);
  std::string uncounted = binary_stl(kPart);
  uncounted[80] = 0;
  const Corners first(kPart.begin(), kPart.begin() + 6);
  const Corners rest(kPart.begin() + 6, kPart.end());
  int number = 0;
  for (const std::string& contents :
       {text, replaced(text, "\n", "\r\n"), "\xEF\xBB\xBF" + text,
        "\n  " + replaced(text, " ", "\t"),
        replaced(replaced(text, "solid", "SOLID"), "vertex", "VERTEX"), replaced(text, " part", ""),
        text.substr(0, text.size() - 1), ascii_stl(first) + ascii_stl(rest), binary_stl(kPart),
        binary_stl(kPart, "solid part\nfacet normal 0 0 1\n"), uncounted}) {
    SCOPED_TRACE(number++);
    work.write("a part é.stl", contents);
    EXPECT_EQ(read_stl_corners(work.path("a part é.stl")), kPart);
  }
}

TEST(Stl, FaultsNameTheFileAndTheCause) {
  const Workspace work;
  const std::string text = ascii_stl(kPart);
  const std::vector<std::pair<std::string, std::string>> faults{
      {"", "p.stl is not an STL file: it is empty"},
      {"v 0 0 0\n", "its text does not begin with \"solid\""},
      {binary_stl(kPart).substr(0, 300), "its header gives 8 triangles, but it has room for 4"},
      {text.substr(0, text.size() / 2), "p.stl is damaged or cut short after triangle"},
      {replaced(text, "1.5", "1,5"), "p.stl is damaged"},
      {"solid a\nendsolid a\n", "p.stl has no triangles"},
      {binary_stl(joined(kPart, {{NAN, 0, 0}, {}, {}})), "a coordinate that is not finite"}};
  for (const auto& fault : faults) {
    work.write("p.stl", fault.first);
    expect_holds(input_error([&] { read_stl(work.path("p.stl")); }), fault.second);
  }
}

}  // namespace
}  // namespace knmesh::test
