// Checkpoints, and runs that go on from them.

#include <gtest/gtest.h>

#include <nlohmann/json.hpp>
#include <random>

#include "io/reader.h"
#include "support/flows.h"
#include "support/runs.h"
#include "support/workspace.h"

namespace knmesh::test {
namespace {

/// The difference of a field between two files, whose meshes must be nearly the same.
double largest_on_shared_leaves(const Reader& one, const Reader& other, const std::string& name) {
  const Field a = one.field(name);
  const Field b = other.field(name);
  Index shared = 0;
  double largest = 0;
  one.mesh().for_each_leaf(0, one.mesh().cells(), [&](const Mesh::Leaf& leaf) {
    const auto match = other.mesh().leaf_at(one.mesh().centre(leaf));
    if (match.level != leaf.level) return;
    ++shared;
    for (int c = 0; c < a.components; ++c)
      largest = worse_of(largest, std::abs(a.at(leaf.index, c) - b.at(match.index, c)));
  });
  EXPECT_GT(shared, one.mesh().cells() * 8 / 10);
  return largest;
}

class Resume : public testing::Test {
 protected:
  /// Starts a command, which must take many steps, and sends it a signal some time after it has
  /// renewed its checkpoint. It writes one at every step, so a signal most often finds it writing.
  [[nodiscard]] Outcome interrupt(const std::string& command, const std::string& signal,
                                  int milliseconds) const {
    return work.run(fmt::format(R"(set -m
      stamp() {{ stat -c '%i %y' out.h5.checkpoint 2>/dev/null; }}
      before=$(stamp)
      {} -o out.h5 --resume --checkpoint 0 &
      while [[ $(stamp) == "$before" ]] && kill -0 $!; do sleep 0.002; done
      sleep {}; kill -{} $!; wait $!)",
                                command, 1e-3 * milliseconds, signal));
  }

  /// The unbroken run's result is left as `name`.
  void expect_it_survives(const std::string& command, const std::string& name) {
    SCOPED_TRACE(command);
    work.must(command + " -o " + name);
    for (const auto& [signal, code] :
         {std::pair("KILL", 137), {"TERM", 143}, {"KILL", 137}, {"INT", 130}, {"KILL", 137}}) {
      const Outcome outcome =
          interrupt(command, signal, std::uniform_int_distribution(0, 30)(random));
      ASSERT_EQ(outcome.code, code) << outcome.err;
      if (code != 137) expect_holds(outcome.err, "repeat the command to continue");
    }
    const std::string checkpoint = work.read("out.h5.checkpoint");
    const Outcome full = work.run("ulimit -f 8; " + command + " -o out.h5 --resume --checkpoint 0");
    EXPECT_EQ(full.code, 3);
    expect_holds(full.err, "cannot write out.h5.checkpoint");
    EXPECT_TRUE(work.read("out.h5.checkpoint") == checkpoint);

    const Outcome last = work.run(command + " -o out.h5 --resume");
    ASSERT_EQ(last.code, 0) << last.err;
    expect_holds(last.err, "resuming from out.h5.checkpoint");
    expect_same_run(work.path(name), work.path("out.h5"));
    work.must("rm out.h5");
    for (const std::string& file : work.files())
      EXPECT_TRUE(file.ends_with(".h5") || file == "case.toml") << file;
  }

  /// It stops on two ranks, goes on for a step on one, and ends on three.
  void expect_it_goes_on(const std::string& command, int steps) const {
    SCOPED_TRACE(command);
    work.must(command + " -o whole.h5");
    work.must(fmt::format("{}{} -o parts.h5 --steps {}", on(2), command, steps));
    work.must(fmt::format("{} -o parts.h5 --resume --steps {}", command, steps + 1));
    work.must(on(3) + command + " -o parts.h5 --resume");
    expect_same_run(work.path("whole.h5"), work.path("parts.h5"));
  }

  Workspace work;
  std::mt19937 random{8};
};

TEST_F(Resume, EachToolSurvivesSignalsAndAFullDisk) {
  work.write("case.toml", kCavity);
  expect_it_survives(
      "knmesh-coarse case.toml --set time.average_from=0.005 --set model.precision=float",
      "coarse.h5");
  expect_it_survives("knmesh-sense coarse.h5", "sensors.h5");
  work.must("knmesh-map sensors.h5 -o map.h5");
  expect_it_survives("knmesh-refined map.h5 --from coarse.h5", "refined.h5");
  expect_it_survives("knmesh-refined map.h5 --adapt --set adapt.interval=2", "adaptive.h5");
}

TEST_F(Resume, ALargeEddySimulationGoesOnBitForBit) {
  work.write("case.toml", kTurbulent);
  work.must(
      "knmesh-coarse case.toml -o coarse.h5 | knmesh-sense - -o sensors.h5 | knmesh-map - -o "
      "map.h5");
  expect_it_goes_on("knmesh-refined map.h5 --from coarse.h5", 31);
  expect_it_goes_on(
      "knmesh-coarse $SOURCE/examples/turbulence/pipe.toml --set domain.resolution=8 --set "
      "time.end=2 --set time.average_from=0.5",
      77);
}

TEST_F(Resume, AStoppedRunGoesOnBitForBitOnAnyRanks) {
  work.write("case.toml", kChannel);
  expect_it_goes_on("knmesh-coarse case.toml", 33);
  work.must("knmesh-sense whole.h5 -o sensors.h5 | knmesh-map - -o map.h5");
  expect_it_goes_on("knmesh-refined map.h5", 30);
  expect_it_goes_on("knmesh-refined map.h5 --adapt --set adapt.interval=7", 35);
  work.write("case.toml", kVessel);
  expect_it_goes_on("knmesh-coarse case.toml --set flow.reynolds=2", 21);
  expect_it_goes_on("knmesh-coarse case.toml", 77);
  work.must("knmesh-sense whole.h5 -o sensors.h5 | knmesh-map - -o map.h5");
  expect_it_goes_on("knmesh-refined map.h5 --adapt --set adapt.interval=7", 61);
  for (const char* text : {kBlast, kDrop}) {
    work.write("case.toml", text);
    expect_it_goes_on("knmesh-coarse case.toml", 7);
  }
}

TEST_F(Resume, Sigusr1SavesAndGoesOn) {
  work.write("case.toml", kCavity);
  const Outcome outcome =
      work.run(R"(knmesh-coarse case.toml -o out.h5 --set time.end=1e5 --set time.steady= 2> log &
    until grep -q "relaxation time" log; do sleep 0.01; done
    kill -USR1 $!
    until grep -q saved log; do sleep 0.01; done
    knmesh-info out.h5.checkpoint --json; sleep 0.1; kill $!; wait $!)");
  EXPECT_EQ(outcome.code, 143);
  EXPECT_GT(Reader(work.path("out.h5.checkpoint")).summary().steps,
            nlohmann::json::parse(outcome.out)["steps"].get<Index>());
}

TEST_F(Resume, AFinishedRunCanBeExtended) {
  work.run_small_chain();
  const std::string longer =
      "knmesh-refined map.h5 --from coarse.h5 --set time.end=3 --set time.average_from=2.5 -o ";
  work.must(longer + "whole.h5 && " + longer + "refined.h5 --resume");
  expect_same_run(work.path("whole.h5"), work.path("refined.h5"));
  EXPECT_EQ(Reader(work.path("refined.h5")).history().size(), 5U);

  const std::string steady =
      "knmesh-coarse case.toml --set time.end=99 --json -o out.h5 --resume --set time.steady=";
  const auto steps = [&](const std::string& tolerance) {
    return nlohmann::json::parse(work.must(steady + tolerance))["steps"].get<Index>();
  };
  const Index first = steps("1e-2");
  EXPECT_EQ(steps("1e-2"), first);
  EXPECT_GT(steps("1e-5"), first);
}

TEST_F(Resume, ItStartsAfreshOrRefusesWhatIsNotItsOwn) {
  work.run_small_chain();
  expect_holds(work.run("knmesh-coarse case.toml -o new.h5 --resume").err,
               "there is no checkpoint, so the run starts from the beginning");
  work.must(
      "knmesh-map sensors.h5 -o other.h5 --threshold 0.002 --wall-buffer 0 && cp "
      "\"$SOURCE/tests/io/version1/coarse.h5\" old.h5 && cp coarse.h5 x.h5.checkpoint");
  const std::vector<std::pair<std::string, std::string>> faults{
      {"knmesh-coarse case.toml -o coarse.h5 --set flow.reynolds=51",
       "another case, with a different flow.reynolds"},
      {"knmesh-coarse case.toml -o coarse.h5 --set time.average_from=1",
       "a different time.average_from"},
      {"knmesh-coarse case.toml -o coarse.h5 --set time.end=1", "is at step 320 already"},
      {"knmesh-sense x.h5.checkpoint -o x.h5", "this command needs a sensors file"},
      {"knmesh-coarse case.toml -o refined.h5", "this command needs a coarse run"},
      {"knmesh-coarse case.toml -o old.h5", "does not contain the solver state"},
      {"knmesh-refined other.h5 --from coarse.h5 -o refined.h5", "a different mesh.wall_buffer"},
      {"knmesh-refined map.h5 -o refined.h5", "made from another map, run"},
      {"knmesh-refined map.h5 --from coarse.h5 --adapt -o refined.h5", "with other flags"}};
  const std::string before = work.must("cat *.h5 | cksum");
  for (const auto& [command, message] : faults) {
    const Outcome outcome = work.run(command + " --resume");
    EXPECT_EQ(outcome.code, 2) << command;
    expect_holds(outcome.err, message);
  }
  EXPECT_EQ(work.must("cat *.h5 | cksum"), before);
}

// Every release must go on from these files. Another processor may round otherwise.
TEST_F(Resume, RunsStoppedAtFormatVersion1GoOn) {
  work.must(R"(cp "$SOURCE"/tests/io/version1/* .)");
  const std::vector<std::pair<std::string, std::string>> runs{
      {"coarse", "knmesh-coarse couette.toml --set time.average_from=0.1"},
      {"sensors", "knmesh-sense coarse.h5"},
      {"refined", "knmesh-refined map.h5 --from coarse.h5"},
      {"adaptive",
       "knmesh-refined reasons.h5 --adapt --set time.end=0.375 --set time.average_from=0.05"},
      {"part",
       "knmesh-coarse wedge.stl --reynolds 2 --set domain.resolution=1 --set time.end=2 "
       "--set time.average_from= --set model.lattice=D3Q19"},
      {"gas", "knmesh-coarse sound.toml"},
      {"film", "knmesh-coarse film.toml"}};
  for (const auto& [name, command] : runs) {
    SCOPED_TRACE(command);
    const std::string stopped = "stopped-" + name + ".h5";
    expect_holds(work.must(fmt::format("{} -o {} --resume 2>&1", command, stopped)),
                 "resuming from " + stopped);
    work.must(command + " -o whole.h5");
    const Reader whole(work.path("whole.h5"));
    const Reader resumed(work.path(stopped));
    // These runs sampled more often, and must go on so, or their later samples would weigh less.
    EXPECT_GE(resumed.summary().samples, whole.summary().samples);
    EXPECT_TRUE(name != "coarse" || resumed.summary().samples == 632);
    for (const std::string field : {"velocity", "pressure", "mean_velocity", "knudsen"}) {
      if (!whole.has_field(field)) continue;
      // The first steps of the part were taken between walls that absorbed no sound.
      EXPECT_LT(largest_on_shared_leaves(whole, resumed, field), name == "part" ? 5e-3 : 1e-3)
          << field;
    }
  }
}

// An imported flow has no past to tell it by.
TEST_F(Resume, ItTellsImportedFlowsOfOneCaseApart) {
  work.run_small_chain();
  work.must(R"(for run in coarse refined; do
    knmesh-export $run.h5 -o $run.vtu | knmesh-import - --case case.toml -o from-$run.h5 || exit; done)");
  for (const std::string tool : {"knmesh-sense", "knmesh-refined map.h5 --from"}) {
    work.must(tool + " from-coarse.h5 -o out.h5 --steps 2");
    const Outcome other = work.run(tool + " from-refined.h5 -o out.h5 --resume");
    EXPECT_EQ(other.code, 2) << tool;
    expect_holds(other.err, "made from another map, run");
    work.must(on(2) + tool + " from-coarse.h5 -o out.h5 --resume");
  }
}

}  // namespace
}  // namespace knmesh::test
