// The tools under mpirun.

#include <gtest/gtest.h>

#include <nlohmann/json.hpp>

#include "io/reader.h"
#include "support/flows.h"
#include "support/workspace.h"

namespace knmesh::test {
namespace {

/// Levels that meet a body, an inlet, an outlet, a slip wall and a sliding one.
constexpr const char* kChannel = R"(
domain = { size = [6, 3, 2.5], resolution = 4 }
flow = { length = 1, velocity = 1, reynolds = 60, force = [0, "0.05*t", 0] }
initial.velocity = [1, 0, 0]
model = { smagorinsky = 0.1, lattice_velocity = 0.08 }
time = { end = 1.1, average_from = 0.5, average = 0.3, steady = 1e-9, sample_interval = 0.1 }
mesh = { base = 4, levels = 3, budget = 14000, wall_buffer = 0, margin = 1 }
body = [{ shape = "sphere", center = [2, 1.4, 1.2], radius = 0.6 }]
probe = [{ name = "wake", point = [3, 1.5, 1.25] }]
[boundary]
x_min = { type = "inlet", velocity = [1, 0, 0], method = "regularised" }
x_max = { type = "outlet", method = "zero-gradient" }
y_min = { type = "slip" }
y_max = { velocity = [1, 0, 0.1] }
z_min = { type = "periodic" }
z_max = { type = "periodic" }
)";

constexpr const char* kCavity = R"(
domain = { size = [1, 1], resolution = 32 }
flow = { length = 1, velocity = 1, reynolds = 200 }
boundary.y_max.velocity = [1, 0]
model = { precision = "double", collision = "bgk", lattice_velocity = 0.1 }
time = { end = 1.5, average_from = 0.2, steady = 1e-9 }
mesh = { base = 16, levels = 3, budget = 1800, wall_buffer = 0 }
adapt.interval = 7
body = [{ shape = "cylinder", center = [0.5, 0.3], radius = 0.1 }]
)";

std::string on(int ranks) {
  if (ranks == 1) return "";
  return fmt::format(
      "timeout 120 mpirun --quiet --allow-run-as-root --oversubscribe --mca btl self,vader -n {} ",
      ranks);
}

std::vector<double> populations_in(const std::filesystem::path& path) {
  const hdf5::File file =
      hdf5::File::open(path, [](const std::string& name) { throw std::runtime_error(name); });
  const hdf5::Table table = file.open_table("/run/populations");
  std::vector<double> values(table.rows * table.columns);
  file.read_rows(table, 0, table.rows, values.data());
  return values;
}

class Ranks : public testing::Test {
 protected:
  /// Bit for bit, in all but the history and the timings.
  void expect_same(const std::string& one, const std::string& other) const {
    SCOPED_TRACE(other);
    const Reader a(work.path(one));
    const Reader b(work.path(other));
    ASSERT_TRUE(a.mesh().splits() == b.mesh().splits());
    EXPECT_EQ(largest_difference(populations_in(work.path(one)), populations_in(work.path(other))),
              0);
    ASSERT_EQ(a.field_names(), b.field_names());
    for (const std::string& name : a.field_names())
      EXPECT_EQ(largest_difference(a.field(name).values, b.field(name).values), 0) << name;
    EXPECT_EQ(a.records().forces, b.records().forces);
    EXPECT_EQ(a.records().probes, b.records().probes);
    EXPECT_EQ(a.summary().mass_drift, b.summary().mass_drift);
    EXPECT_EQ(a.summary().change, b.summary().change);
    EXPECT_EQ(a.frame_times(), b.frame_times());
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

TEST_F(Ranks, OneTwoAndThreeAdaptAlike) {
  for (const char* text : {kCavity, kChannel}) {
    work.write("case.toml", text);
    work.must("knmesh-coarse case.toml -o a.h5 | knmesh-sense - -o b.h5 | knmesh-map - -o map.h5");
    expect_same_on_all("knmesh-refined map.h5 --adapt --set adapt.interval=7", "adaptive");
    EXPECT_GT(Reader(work.path("adaptive3.h5")).mesh_history().value_or(MeshHistory()).regrids(),
              2);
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
