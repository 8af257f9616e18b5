// The page of knmesh-report, as a browser shows it.

#include <fmt/format.h>
#include <gtest/gtest.h>

#include "support/flows.h"
#include "support/pictures.h"
#include "support/reports.h"

namespace knmesh::test {
namespace {

using Json = nlohmann::json;

Json in_browser(const Workspace& work, const std::string& page) {
  return Json::parse(work.must("/usr/bin/python3 $SOURCE/tests/tools/read_page.py " + page));
}

TEST(Report, ABrowserShowsTheAnswerAndThePicturesAndTheUsersTextAsText) {
  const Workspace work;
  const std::string name = R"(</title><script>document.title="x"</script><b>é & ")";
  const std::string body = R"("><i onmouseover="x">{0}</i>)";
  work.write("case.toml", fmt::format(R"(
    name = '{}'
    domain.size = [8, 3]
    flow = {{ length = 1, velocity = 1, reynolds = 10 }}
    boundary.x_min = {{ type = "inlet", velocity = ["y * (3 - y) / 1.5", 0] }}
    boundary.x_max = "outlet"
    body = [{{ name = '{}', shape = "cylinder", center = [2.5, 1.5], radius = 0.5 }}])",
                                      name, body));
  const Json result = report_of(work, "knmesh-auto case.toml -o '<u>.h5' --tolerance 0.05");
  work.must("echo '<u>.h5' | knmesh-report - -o report.html && rm '<u>.h5'");
  const Json page = in_browser(work, "report.html");

  EXPECT_EQ(page["title"], name + ", Re = 10");
  expect_holds(page["text"], "The drag coefficient of '" + body + "' is");
  expect_holds(page["text"], "knmesh-auto case.toml -o '<u>.h5' --tolerance 0.05");
  expect_holds(page["text"], "knmesh-refined '<u>.h5.rungs/3-map.h5'");
  expect_holds(page["text"], fmt::format("{:.5g}", result["goal"]["finest"].get<double>()));
  expect_holds(page["text"], "the tolerance of 5% is met");
  for (const char* tag : {"script", "b", "i", "u"})
    EXPECT_EQ(std::count(page["tags"].begin(), page["tags"].end(), tag), 0) << tag;
  EXPECT_EQ(page["headings"], Json({"Answer", "Surface", "Flow", "Warnings", "Error bar",
                                    "Convergence", "Mesh", "Last run", "How to repeat it"}));
  EXPECT_EQ(page["chart_points"], result["meshes"].size());
  EXPECT_GE(page["picture_widths"].size(), 4);
  for (const Json& width : page["picture_widths"]) EXPECT_GT(width, 400);
  EXPECT_EQ(page["requests"], 0);
  EXPECT_EQ(page["broken_links"], 0);
  EXPECT_EQ(page["overflow"], 0);
}

TEST(Report, TheFirstScreenHasThePartTheConditionsAndTheAnswersWithTheirUnits) {
  const Workspace work;
  work.must(
      "knmesh-auto $SOURCE/examples/naca0012.dat --chord '5 cm' --fluid water --speed '2 mm/s' "
      "--angle 8 --goal lift,drag --tolerance 0.1");
  const Json page = in_browser(work, "naca0012.html");
  EXPECT_EQ(page["title"], "naca0012 at 8°, Re = 99.6");
  for (const char* part : {"water", "2 mm/s", "The lift force of 'naca0012' is", " µN/m",
                           "based on the chord of 0.05 m"})
    expect_holds(page["text"], part);
  ASSERT_EQ(page["first_screen"].size(), 4);
  for (const Json& bottom : page["first_screen"]) EXPECT_LT(bottom, 700);
  EXPECT_EQ(page["overflow"], 0);
}

TEST(Report, AnInternalFlowLeadsWithItsPorts) {
  const Workspace work;
  work.must("knmesh-auto $SOURCE/examples/exact/pipe.toml --tolerance 0.2");
  const std::string page = work.read("pipe.html");
  EXPECT_LT(page.find("<th>Inlet or outlet</th>"), page.find("<nav>"));
}

TEST(Report, APlainRunGetsAPageThatClaimsNoErrorBar) {
  const Workspace work;
  work.run_small_chain();
  work.must("knmesh-report refined.h5 -o report.html");
  expect_holds(work.read("report.html"), "its results have no error bar");
  expect_holds(work.read("report.html"), "knmesh-map ");
  // The first picture of the page is the flow, which is fastest at the lid.
  work.must(
      R"(grep -o 'base64,[^"]*' report.html | sed -n '1s/base64,//p' | base64 -d > flow.png)");
  const Panel speed = read_panels(work.path("flow.png")).at(0);
  EXPECT_GT(speed.value_at(0.5, 0.98), 0.9);
  EXPECT_LT(speed.value_at(0.5, 0.02), 0.1);
  EXPECT_EQ(work.run("knmesh-report map.h5 -o map.html").code, 2);
  EXPECT_EQ(work.run("knmesh-report refined.h5 -o report.txt").code, 2);
}

TEST(Report, AStoredResultOfFormatVersionOneOpens) {
  const Workspace work;
  work.must("knmesh-report $SOURCE/tests/io/version1/ladder.h5 -o report.html");
  expect_holds(work.read("report.html"), "The torque of &#39;inner&#39; is");
  expect_holds(work.read("report.html"), "the tolerance of 10% is met");
}

}  // namespace
}  // namespace knmesh::test
