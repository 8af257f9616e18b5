#include <fmt/format.h>
#include <gtest/gtest.h>
#include <nlohmann/json.hpp>

#include "base/text.h"
#include "io/reader.h"
#include "results/profile.h"
#include "support/flows.h"
#include "support/pictures.h"
#include "support/reports.h"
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
      " -o profiles.png"
      " --reference \"$SOURCE/examples/reference/botella1998_2d_re1000.csv\""));
  EXPECT_EQ(verdict["passed"], true);
  for (const char* line : {"ux(y)", "uy(x)"}) {
    EXPECT_LE(verdict.at("rmse").at(line).get<double>(), 0.003);
    EXPECT_GT(verdict["max_error"].at(line), verdict["rmse"].at(line));
  }
  const json info = json::parse(work.must("knmesh-info r.h5 --json"));
  EXPECT_LE(info.at("effective_cells").get<double>(), 10000);
  EXPECT_EQ(info.at("converged"), true);
  ASSERT_EQ(info.at("history").size(), 4U);
  EXPECT_EQ(info["history"][1], "knmesh-sense - -o s.h5  # - was 'a b.h5'");

  const std::vector<Profile> published =
      read_profiles(KNMESH_SOURCE "/examples/reference/botella1998_2d_re1000.csv",
                    Reader(work.path("r.h5")).setup());
  const std::vector<Panel> plots = read_panels(work.path("profiles.png"));
  ASSERT_EQ(plots.size(), published.size());
  for (std::size_t k = 0; k < plots.size(); ++k) {
    const auto& [line, positions, values] = published[k];
    // The markers have a radius of 5 pixels, and the curve passes through them.
    EXPECT_LE(plots[k].curve_error(is_red, positions, values), 5) << line.name();
    EXPECT_LE(plots[k].curve_error(is_blue, positions, values), 5) << line.name();
  }
}

TEST(Chain, JsonHasTheDocumentedKeys) {
  const Workspace work;
  work.run_small_chain();
  const json map = json::parse(work.must(
      "knmesh-map sensors.h5 -o m.h5 --json --base 16 --levels 3 --budget 1100 --wall-buffer 4"));
  // The budget pays for no more than the wall buffer, a ring of 4 of the 64 finest cells, and the
  // ring of 2 cells of level 1 that balances it.
  const std::array cells{12 * 12, 28 * 28 - 24 * 24, 64 * 64 - 56 * 56};
  EXPECT_EQ(map.at("cells_per_level"), json(cells));
  EXPECT_EQ(map.at("cells"), cells[0] + cells[1] + cells[2]);
  EXPECT_EQ(map.at("effective_cells"), cells[0] / 4 + cells[1] / 2 + cells[2]);
  for (const std::string command :
       {"knmesh-coarse case.toml", "knmesh-sense refined.h5", "knmesh-refined m.h5"}) {
    const json run = json::parse(work.must(command + " -o out.h5 --json --steps 10 --threads 1"));
    const double updates = 10 * std::ldexp(run.at("effective_cells").get<double>(),
                                           static_cast<int>(run.at("cells_per_level").size()) - 1);
    EXPECT_NEAR(1e6 * run.at("mlups").get<double>() * run.at("seconds").get<double>(), updates,
                1e-3);
    EXPECT_LT(run.at("mass_drift").get<double>(), 1e-8);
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
  // The last of 16 cells each way. A uniform pressure is the datum, so it compresses nothing.
  const double centre = 2 - 0.125 / 2;
  EXPECT_LT(largest_difference(last, {centre, centre, 0.125, centre, 1, 3, 1}), 1e-12);
  work.must(
      "knmesh-coarse case.toml -o dense.h5 --steps 0 --set initial.density=1.01 | "
      "knmesh-export - -o dense.csv");
  EXPECT_NEAR(csv_column(work.read("dense.csv"), "density").at(0), 1.01, 1e-6);

  const auto header = [&](const std::string& input) {
    return work.must("knmesh-export " + input + " -o t.csv >/dev/null; head -n 1 t.csv");
  };
  EXPECT_EQ(header("map.h5"), "x,y,dx,level\n");
  EXPECT_EQ(header("sensors.h5"), "x,y,dx,ux,uy,pressure,density,knudsen,vorticity,q,fakhari\n");
  EXPECT_EQ(header("refined.h5"), "x,y,dx,ux,uy,pressure,density\n");
  EXPECT_EQ(header("refined.h5 --statistics"),
            "x,y,dx,ux,uy,pressure,density,mean_ux,mean_uy,mean_pressure,rms_ux,rms_uy\n");
}

/// The lid drags the fluid along, and drives it into the corner on the right.
void expect_picture_of_cavity_flow(const std::vector<Panel>& plots) {
  ASSERT_GE(plots.size(), 2U);
  const Panel& speed = plots[0];
  EXPECT_GT(speed.value_at(0.5, 0.98), 0.9);
  EXPECT_LT(speed.value_at(0.5, 0.02), 0.1);
  const Panel& pressure = plots[1];
  EXPECT_GT(pressure.value_at(0.98, 0.98), 0.75);
  EXPECT_LT(pressure.value_at(0.02, 0.98), 0.25);
}

/// The shear is singular where the lid meets the walls, and vanishes in the corners below.
void expect_picture_of_cavity_sensors(const std::vector<Panel>& plots) {
  ASSERT_EQ(plots.size(), 4U);
  for (const Panel& knudsen_or_vorticity : {plots[0], plots[1]}) {
    for (const double x : {0.03, 0.97}) {
      EXPECT_GT(knudsen_or_vorticity.value_at(x, 0.97), 0.75);
      EXPECT_LT(knudsen_or_vorticity.value_at(x, 0.03), 0.25);
    }
  }
}

/// Every cell of the middle slice has the colour that the bar gives to its level.
void expect_picture_of_levels(const std::vector<Panel>& plots, const Mesh& mesh) {
  ASSERT_EQ(plots.size(), 1U);
  const auto level = [&](double x, double y) {
    const Vec point{2 * x, 2 * y, mesh.dimension() == 3 ? 0.5 : 0};
    return (mesh.leaf_at(point).level + 0.5) / mesh.levels();
  };
  EXPECT_LT(plots[0].value_error(32, 32, level), 0.5 / mesh.levels());
}

TEST(Chain, EveryKindOfFileCanBeDrawnAndExportedIn2DAnd3D) {
  for (const std::string flags :
       {"--set time.average_from=1",
        "--set 'domain.size=[2,2,1]' --set 'boundary.y_max.velocity=[3,0,0]'"}) {
    const Workspace work;
    work.run_small_chain(flags);
    for (const std::string kind : {"sensors", "map", "refined"}) {
      EXPECT_EQ(
          work.must(fmt::format("knmesh-plot {0}.h5 -o {0}.png --set 'name=a #u <b> & é'", kind)),
          kind + ".png\n");
      work.must("knmesh-export " + kind + ".h5 -o p.vtu");
      expect_holds(work.read("p.vtu"), "Name=\"level\"");
    }
    SCOPED_TRACE(flags);
    expect_picture_of_cavity_sensors(read_panels(work.path("sensors.png")));
    expect_picture_of_levels(read_panels(work.path("map.png")), Reader(work.path("map.h5")).mesh());
    expect_picture_of_cavity_flow(read_panels(work.path("refined.png")));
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
  EXPECT_EQ(work.must(make + " MAP_FLAGS='--levels 2'").find("resuming"), std::string::npos);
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
