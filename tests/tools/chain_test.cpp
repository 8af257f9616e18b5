#include <gtest/gtest.h>

#include <nlohmann/json.hpp>

#include "base/text.h"
#include "support/flows.h"
#include "support/workspace.h"

namespace knmesh::test {
namespace {

using nlohmann::json;

TEST(Chain, TheCavityExampleMeetsItsTargetsThroughAPipe) {
  const Workspace work;
  const json verdict = json::parse(work.must(
      "knmesh-coarse \"$SOURCE/examples/cavity.toml\" -o 'a b.h5' | knmesh-sense - -o s.h5 | "
      "knmesh-map - -o m.h5"
      " | knmesh-refined - -o r.h5 --from 'a b.h5' | knmesh-validate - --json --max-rmse 0.003"
      " --reference \"$SOURCE/examples/reference/botella1998_2d_re1000.csv\""));
  EXPECT_EQ(verdict["passed"], true);
  for (const char* line : {"ux(y)", "uy(x)"}) {
    EXPECT_LE(verdict["rmse"].at(line), 0.003);
    EXPECT_GT(verdict["max_error"].at(line), verdict["rmse"].at(line));
  }
  const json info = json::parse(work.must("knmesh-info r.h5 --json"));
  EXPECT_LE(info.at("effective_cells"), 10000);
  EXPECT_EQ(info.at("converged"), true);
  ASSERT_EQ(info.at("history").size(), 4U);
  EXPECT_EQ(info["history"][1], "knmesh-sense - -o s.h5  # - was 'a b.h5'");
}

TEST(Chain, JsonHasTheDocumentedKeys) {
  const Workspace work;
  work.run_small_chain();
  const json map = json::parse(work.must(
      "knmesh-map sensors.h5 -o m.h5 --json --base 16 --levels 3 --budget 1100 --wall-buffer 4"));
  EXPECT_EQ(map.at("cells_per_level"), json({144, 208, 960}));
  EXPECT_EQ(map.at("cells"), 1312);
  EXPECT_EQ(map.at("effective_cells"), 1100);
  for (const std::string command :
       {"knmesh-coarse case.toml", "knmesh-sense refined.h5", "knmesh-refined m.h5"}) {
    const json run = json::parse(work.must(command + " -o out.h5 --json --steps 10 --threads 1"));
    const double updates = 10 * std::ldexp(run.at("effective_cells").get<double>(),
                                           static_cast<int>(run.at("cells_per_level").size()) - 1);
    EXPECT_NEAR(1e6 * run.at("mlups").get<double>() * run.at("seconds").get<double>(), updates,
                1e-3);
    EXPECT_LT(run.at("mass_drift"), 1e-8);
    EXPECT_EQ(run.at("converged"), false);
    EXPECT_EQ(run.at("bodies"), json::array());
  }
}

TEST(Chain, EmptyLevelsDoNotCountAsASaving) {
  const Workspace work;
  work.run_small_chain();
  const Outcome map =
      work.run("knmesh-map sensors.h5 -o m.h5 --json --levels 6 --threshold 1 --wall-buffer 0");
  EXPECT_EQ(json::parse(map.out).at("saving"), 1);
  expect_holds(map.err, "no cell is finer than level 0");
}

TEST(Chain, SensingOtherPhysicsIsNotCalledSteady) {
  const Workspace work;
  work.run_small_chain("--set time.end=30 --set time.steady=1e-3");
  const std::string sense = "knmesh-sense coarse.h5 -o s.h5 --json --set ";
  EXPECT_EQ(json::parse(work.must(sense + "time.average=2")).at("converged"), true);
  EXPECT_EQ(json::parse(work.must(sense + "flow.reynolds=90")).at("converged"), false);
}

TEST(Chain, AFileNeedsNothingElseAndQuietMeansQuiet) {
  const Workspace work;
  work.run_small_chain();
  const Outcome outcome = work.run(
      "mkdir away && mv map.h5 away && rm ./*.h5 case.toml && cd away && knmesh-refined map.h5 -o "
      "r.h5 --quiet");
  EXPECT_EQ(outcome.code, 0);
  EXPECT_EQ(outcome.out, "r.h5\n");
  EXPECT_EQ(outcome.err, "");
}

TEST(Chain, AWarmStartHasTheOtherFlowAtTimeZero) {
  const Workspace work;
  work.run_small_chain();
  const json run =
      json::parse(work.must("knmesh-refined map.h5 -o warm.h5 --from coarse.h5 --steps 0 --json"));
  EXPECT_EQ(run.at("time"), 0);
  work.must("knmesh-validate warm.h5 --against coarse.h5 --max-rmse 0.003");
  work.must("knmesh-refined map.h5 -o cold.h5 --steps 0");
  const Outcome missed = work.run("knmesh-validate cold.h5 --against coarse.h5 --max-rmse 0.003");
  EXPECT_EQ(missed.code, 1);
  expect_holds(missed.out, "FAILED");
}

// The two flows agree on both centre lines, and differ by an rms of 0.6 / (2 * 3) elsewhere.
TEST(Chain, TwoRunsOnAnyMeshesAreComparedOverTheWholeField) {
  const Workspace work;
  work.run_small_chain();
  work.must(
      "knmesh-refined map.h5 -o a.h5 --steps 0 --set "
      "'initial.velocity=[\"0.6*sin(pi*x)*sin(pi*y)\", 0]'");
  work.must("knmesh-coarse case.toml -o b.h5 --steps 0 --set domain.resolution=70");
  for (const std::string pair : {"a.h5 --against b.h5", "b.h5 --against a.h5"})
    EXPECT_NEAR(json::parse(work.must("knmesh-validate --json " + pair)).at("field_rmse"), 0.1,
                0.002);
}

TEST(Chain, CsvHasARowForEachLeafInTheCasesUnits) {
  const Workspace work;
  work.run_small_chain("--set time.average_from=1");
  work.must(
      "knmesh-coarse case.toml -o start.h5 --steps 0 --set 'initial.velocity=[\"y\", 1]' --set "
      "initial.pressure=3"
      " --set model.precision=double | knmesh-export - -o start.csv");
  const std::string text = work.read("start.csv");
  const std::vector<std::string_view> rows = split(trimmed(text), '\n');
  ASSERT_EQ(rows.size(), 257U);
  EXPECT_EQ(rows[0], "x,y,dx,ux,uy,pressure,density");
  std::vector<double> last;
  for (const std::string_view cell : split(rows.back(), ','))
    last.push_back(parse_number(cell).value());
  EXPECT_LT(largest_difference(last, {1.9375, 1.9375, 0.125, 1.9375, 1, 3, 1.01}), 1e-12);

  const auto header = [&](const std::string& input) {
    return work.must("knmesh-export " + input + " -o t.csv >/dev/null; head -n 1 t.csv");
  };
  EXPECT_EQ(header("map.h5"), "x,y,dx,level\n");
  EXPECT_EQ(header("sensors.h5"), "x,y,dx,ux,uy,pressure,density,knudsen,vorticity,q,fakhari\n");
  EXPECT_EQ(header("refined.h5"), "x,y,dx,ux,uy,pressure,density\n");
  EXPECT_EQ(header("refined.h5 --statistics"),
            "x,y,dx,ux,uy,pressure,density,mean_ux,mean_uy,mean_pressure,rms_ux,rms_uy\n");
}

TEST(Chain, EveryKindOfFileCanBeDrawnAndExportedIn2DAnd3D) {
  for (const std::string flags :
       {"--set time.average_from=1",
        "--set 'domain.size=[2,2,1]' --set 'boundary.y_max.velocity=[3,0,0]'"}) {
    const Workspace work;
    work.run_small_chain(flags);
    for (const std::string kind : {"sensors", "map", "refined"}) {
      EXPECT_EQ(work.must("knmesh-plot " + kind + ".h5 -o p.png --set 'name=a #u <b> & é'"),
                "p.png\n");
      EXPECT_TRUE(work.read("p.png").starts_with("\x89PNG"));
      EXPECT_GT(work.read("p.png").size(), 10'000U);
      work.must("knmesh-export " + kind + ".h5 -o p.vtu");
      expect_holds(work.read("p.vtu"), "Name=\"level\"");
    }
    work.must("knmesh-validate refined.h5 --against coarse.h5 -o p.svg");
    expect_holds(work.read("p.svg"), "</svg>");
  }
}

TEST(Chain, MakeRerunsOnlyWhatFollowsAChange) {
  const Workspace work;
  work.run_small_chain();
  const auto reruns = [&](const std::string& variables) {
    return work.must(
        R"(unset MAKEFLAGS; make -f "$SOURCE/pipelines/chain.mk" chain BIN=bin CASE=case.toml )" +
        variables + " | sed -n 's/^bin.knmesh-\\([a-z]*\\).*/\\1/p' | sed /plot/d | xargs");
  };
  work.must(R"(ln -s "$TOOLS" bin)");
  EXPECT_EQ(reruns(""), "coarse sense map refined\n");
  EXPECT_EQ(reruns(""), "\n");
  EXPECT_EQ(reruns("MAP_FLAGS='--levels 2'"), "map refined\n");
  work.must("echo 'base = 4' >> case.toml");
  EXPECT_EQ(reruns("MAP_FLAGS='--levels 2'"), "coarse sense map refined\n");
}

TEST(Chain, MakeGoesOnFromACheckpointUnlessItsInputsHaveChanged) {
  const Workspace work;
  work.run_small_chain();
  const std::string make =
      R"(unset MAKEFLAGS; make -f "$SOURCE/pipelines/chain.mk" chain BIN="$TOOLS" CASE=case.toml OUT=out 2>&1)";
  work.must(make);
  for (const std::string file : {"out/coarse.h5", "out/sensors.h5", "out/refined.h5"}) {
    work.must("mv " + file + "{,.checkpoint}");
    expect_holds(work.must(make), "resuming from " + file + ".checkpoint");
  }
  work.must("mv out/refined.h5{,.checkpoint}");
  EXPECT_EQ(work.must(make + " MAP_FLAGS='--levels 2'").find("checkpoint"), std::string::npos);
}

TEST(Chain, EveryToolHasHelpWithAnExampleAndAVersion) {
  const Workspace work;
  for (const std::string tool : {"coarse", "sense", "map", "refined", "validate", "compare", "info",
                                 "export", "import", "plot", "auto", "report"}) {
    expect_holds(work.must("knmesh-" + tool + " --help"), "Example:\n  knmesh-" + tool);
    expect_holds(work.must("knmesh-" + tool + " --version"), "knmesh-" + tool + " 0.");
  }
}

TEST(Names, SpacesQuotesAndAccentsStayText) {
  const Workspace work;
  work.run_small_chain();
  const std::string name = "l'été <&> \"2\"";
  work.write(name + ".toml", "name = '''" + name + " #u'''\n" + work.read("case.toml") +
                                 "[[probe]]\nname = '''" + name + " '''\npoint = [1, 1]\n");
  work.write(name + ".csv", "line,position,value\nux(y),2,1\n");
  work.write("name", name);
  const std::string make =
      R"(name=$WORK/$(cat name); make -C "$SOURCE" -o tools chain BIN="$TOOLS" CASE="$name.toml" REFERENCE="$name.csv" OUT="$name")";
  expect_holds(work.must(make), "knmesh-coarse");
  EXPECT_EQ(work.must(make).find("knmesh-refined"), std::string::npos);
  work.must(R"sh(name=$(cat name) && cd "$name" &&
    knmesh-export refined.h5 -o ../a.csv --show probes && knmesh-export refined.h5 -o "$name.pvd" &&
    /usr/bin/python3 -c 'import sys, xml.dom.minidom as x; x.parse(sys.argv[1])' "$name.pvd")sh");
  expect_holds(work.read("a.csv"), "\"l'été <&> \"\"2\"\" \",");
  EXPECT_EQ(nlohmann::json::parse(work.must("knmesh-info \"$(cat name)/map.h5\" --json"))["name"],
            name + " #u");
}

}  // namespace
}  // namespace knmesh::test
