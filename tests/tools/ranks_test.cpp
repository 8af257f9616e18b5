// The tools under mpirun.

#include <gtest/gtest.h>

#include <nlohmann/json.hpp>

#include "io/reader.h"
#include "support/flows.h"
#include "support/runs.h"
#include "support/workspace.h"

namespace knmesh::test {
namespace {

class Ranks : public testing::Test {
 protected:
  void expect_same(const std::string& one, const std::string& other) const {
    expect_same_run(work.path(one), work.path(other));
  }

  /// Runs a command, whose output is `name` and the count, on one, two and three ranks.
  void expect_same_on_all(const std::string& command, const std::string& name) const {
    for (const int ranks : {1, 2, 3}) {
      const std::string output = fmt::format("{}{}.h5", name, ranks);
      EXPECT_EQ(work.must(fmt::format("{}{} -o {}", on(ranks), command, output)), output + "\n");
      if (ranks > 1) expect_same(name + "1.h5", output);
    }
  }

  void expect_one_error(const std::string& command, int code, const std::string& part) const {
    const std::set<std::string> before = work.files();
    const Outcome outcome = work.run(command);
    EXPECT_EQ(outcome.code, code) << outcome.err;
    expect_holds(outcome.err, part);
    EXPECT_EQ(outcome.err.find(": error: "), outcome.err.rfind(": error: ")) << outcome.err;
    EXPECT_EQ(outcome.out, "");
    EXPECT_EQ(work.files(), before);
  }

  Workspace work;
};

TEST_F(Ranks, OneTwoAndThreeGiveTheSameFilesThroughTheChain) {
  work.write("case.toml", kChannel);
  expect_same_on_all("knmesh-coarse case.toml", "coarse");
  // An odd count of steps, and a file that three ranks wrote.
  ASSERT_EQ(Reader(work.path("coarse3.h5")).summary().steps % 2, 1);
  expect_same_on_all("knmesh-sense coarse3.h5", "sensors");
  work.must("knmesh-map sensors2.h5 -o map.h5");
  for (const Index cells : Reader(work.path("map.h5")).mesh().cells_per_level())
    ASSERT_GT(cells, 1000);
  expect_same_on_all("knmesh-refined map.h5 --from coarse2.h5", "refined");
  expect_same_on_all("knmesh-sense refined3.h5", "again");
}

TEST_F(Ranks, OneTwoAndThreeGiveTheSameFlowThroughPortsOnAnyLevel) {
  work.write("case.toml", kVessel);
  expect_same_on_all("knmesh-coarse case.toml", "coarse");
  work.must("knmesh-sense coarse3.h5 -o sensors.h5 | knmesh-map - -o map.h5");
  for (const Index cells : Reader(work.path("map.h5")).mesh().cells_per_level())
    ASSERT_GT(cells, 100);
  expect_same_on_all("knmesh-refined map.h5 --from coarse2.h5", "refined");
}

TEST_F(Ranks, OneTwoAndThreeGiveTheSameFlowWithWallFunctions) {
  work.write("case.toml", kTurbulent);
  expect_same_on_all("knmesh-coarse case.toml", "coarse");
  work.must("knmesh-sense coarse3.h5 -o sensors.h5 | knmesh-map - -o map.h5");
  for (const Index cells : Reader(work.path("map.h5")).mesh().cells_per_level())
    ASSERT_GT(cells, 1000);
  expect_same_on_all("knmesh-refined map.h5 --from coarse2.h5", "refined");
}

TEST_F(Ranks, AStepOfTheCoarsestLevelTakesOneCollectiveCall) {
  const auto calls = [&](int steps) {
    const Outcome outcome = work.run(
        fmt::format("{}-x LD_PRELOAD={} knmesh-refined map.h5 -o out.h5 --quiet --steps {} "
                    "--set time.end=9 --set time.average_from=8 --set time.steady=1e-30 --set "
                    "initial.perturbation=0",
                    on(2), COLLECTIVE_COUNTER, steps));
    const std::string label = "collective calls: ";
    return std::stoi(outcome.err.substr(outcome.err.find(label) + label.size()));
  };
  for (const char* text : {kChannel, kVessel}) {
    work.write("case.toml", text);
    work.must("knmesh-coarse case.toml -o a.h5 | knmesh-sense - -o b.h5 | knmesh-map - -o map.h5");
    EXPECT_EQ(calls(30) - calls(10), 20);
  }
}

TEST_F(Ranks, OneTwoAndThreeAdaptAlike) {
  for (const char* text : {kCavity, kChannel, kVessel}) {
    work.write("case.toml", text);
    work.must("knmesh-coarse case.toml -o a.h5 | knmesh-sense - -o b.h5 | knmesh-map - -o map.h5");
    expect_same_on_all("knmesh-refined map.h5 --adapt --set adapt.interval=7", "adaptive");
    EXPECT_GT(Reader(work.path("adaptive3.h5")).mesh_history().value_or(MeshHistory()).regrids(),
              2);
  }
}

TEST_F(Ranks, OneTwoAndThreeGiveTheSameGasAndDrop) {
  for (const char* text : {kBlast, kDrop}) {
    work.write("case.toml", text);
    expect_same_on_all("knmesh-coarse case.toml", "coarse");
    expect_same_on_all("knmesh-sense coarse3.h5", "sensors");
  }
}

TEST_F(Ranks, SomeMayHaveNoCells) {
  work.write("case.toml", kCavity);
  const std::string command =
      "knmesh-coarse case.toml --set domain.resolution=4 --set flow.reynolds=5 --set body=[] -o ";
  work.must(command + "one.h5 && " + on(7) + command + "seven.h5");
  expect_same("one.h5", "seven.h5");
}

TEST_F(Ranks, TheyWorkInAPipelineAndSpeakOnce) {
  work.write("case.toml", kCavity);
  const Outcome outcome =
      work.run("mkdir 'at 12:00' && " + on(2) + "knmesh-coarse case.toml -o 'at 12:00/a.h5' | " +
               on(3) + "knmesh-sense - -o b.h5 | " + on(2) + "knmesh-map - -o c.h5 | " + on(2) +
               "knmesh-refined - -o d.h5 --json");
  ASSERT_EQ(outcome.code, 0) << outcome.err;
  EXPECT_EQ(nlohmann::json::parse(outcome.out)["ranks"], 2);
  for (const std::string once : {"3 MPI ranks", "will need about"}) {
    expect_holds(outcome.err, once);
    EXPECT_EQ(outcome.err.find(once), outcome.err.rfind(once));
  }
  EXPECT_EQ(work.files(), (std::set<std::string>{"case.toml", "at 12:00", "b.h5", "c.h5", "d.h5"}));
  EXPECT_EQ(work.must("ls -A 'at 12:00'"), "a.h5\n");
}

TEST_F(Ranks, AnErrorOnAllOrOnOneEndsThemAllWithOneMessage) {
  work.write("case.toml", kCavity);
  const std::string coarse = on(3) + "knmesh-coarse case.toml -o a.h5 ";
  expect_one_error(coarse + "--set flow.reynold=1", 2, "reynold");
  // Only the last rank has cells there.
  expect_one_error(coarse + "--set 'initial.velocity=[\"y>0.9 && x>0.9 ? 50 : 0\", 0]'", 2,
                   "initial speed");
  expect_one_error(coarse + "--set flow.reynolds=1e6 --set time.end=50", 3, "diverged");
  expect_one_error(on(3) +
                       "bash -c 'ulimit -f 20000; exec knmesh-coarse case.toml -o a.h5 --steps 1 "
                       "--set domain.resolution=600'",
                   3, "cannot write");
}

TEST_F(Ranks, DifferentCommandsAreRefusedUnlessTheyRunApart) {
  work.write("case.toml", kCavity);
  const std::string sweep =
      "bash -c 'exec knmesh-coarse case.toml --steps 1 -o $OMPI_COMM_WORLD_RANK.h5'";
  expect_one_error(on(2) + sweep, 2, "KNMESH_MPI=0");
  work.must("KNMESH_MPI=0 " + on(2) + sweep);
  expect_same("0.h5", "1.h5");
}

}  // namespace
}  // namespace knmesh::test
