#include <gtest/gtest.h>

#include <algorithm>

#include "support/flows.h"
#include "support/workspace.h"

namespace knmesh::test {
namespace {

using Faults = std::vector<std::pair<std::string, std::string>>;

/// Each command must give one message and `code`, print nothing else, and change no file.
void expect_refusals(const Workspace& work, int code, const Faults& faults) {
  for (const char* older : {"out.h5", "out.csv", "out.vtu", "out.png"}) work.write(older, "older");
  const std::string snapshot = "ls -A; cat ./*.* | cksum";
  const std::string before = work.must(snapshot);
  for (const auto& [command, message] : faults) {
    SCOPED_TRACE(command);
    const Outcome outcome = work.run(command + " --quiet");
    EXPECT_EQ(outcome.code, code);
    EXPECT_EQ(outcome.out, "");
    EXPECT_EQ(std::count(outcome.err.begin(), outcome.err.end(), '\n'), 1) << outcome.err;
    expect_holds(outcome.err, message);
    EXPECT_EQ(work.must(snapshot), before);
  }
}

TEST(Errors, BadInputGetsOneMessageAndExitCode2) {
  const Workspace work;
  work.run_small_chain();
  work.must("head -c 3000 coarse.h5 > cut.h5; ln -s coarse.h5 link.h5; mkfifo pipe");
  work.must("knmesh-coarse case.toml -o wide.h5 --steps 0 --set 'domain.size=[4, 2]'");
  const std::string coarse = "knmesh-coarse case.toml -o out.h5 ";
  expect_refusals(
      work, 2,
      {{coarse + "--set flow.renolds=5", "unknown key 'flow.renolds'"},
       {coarse + "--set flow.viscosity=-1", "flow.viscosity must be positive"},
       {coarse + "--set 'boundary.y_max.velocity=[0, 1]'", "has a velocity normal to the wall"},
       {coarse + "--set 'initial.velocity=[99, 0]'", "above the lattice's speed of sound"},
       {coarse + "--set initial.density=-1", "density at (0.0625, 0.0625) is not positive"},
       {coarse + "--steps -1", "--steps needs a whole number"},
       {coarse + "--threads 0", "--threads needs a whole number"},
       {coarse + "--fast", "not expected: --fast"},
       {"knmesh-coarse case.toml", "--output is required"},
       {"knmesh-coarse none.toml -o out.h5", "cannot read none.toml: No such file"},
       {"knmesh-coarse coarse.h5 -o out.h5", "is an HDF5 file, but a text file is needed"},
       {"knmesh-coarse case.toml -o case.toml", "is also an input"},
       {"knmesh-coarse case.toml -o none/out.h5", "its folder does not exist"},
       {"knmesh-coarse case.toml -o pipe", "not a regular file"},
       {"knmesh-sense - -o out.h5", "no path was given on standard input"},
       {"knmesh-sense case.toml -o out.h5", "not an HDF5 file; run a case file with knmesh-coarse"},
       {"knmesh-sense cut.h5 -o out.h5", "cut.h5 is damaged or incomplete"},
       {"knmesh-sense map.h5 -o out.h5",
        "map.h5 is a map (from knmesh-map), but this command needs a coarse run"},
       {"knmesh-sense coarse.h5 -o link.h5", "is also an input"},
       {"knmesh-sense coarse.h5 -o out.h5 --set domain.resolution=8",
        "cannot change domain.resolution"},
       {"knmesh-sense coarse.h5 -o out.h5 --set model.lattice_velocity=0.02",
        "cannot be continued with a different"},
       {"knmesh-sense coarse.h5 -o out.h5 --set flow.length=4", "cannot change flow.length"},
       {"knmesh-export coarse.h5 -o out.csv --set model.lattice_velocity=0.01",
        "cannot change the physics"},
       {"knmesh-map sensors.h5 -o out.h5 --scale 0.001", "must be at least 0.05"},
       {"knmesh-map coarse.h5 -o out.h5", "but this command needs a sensors file"},
       {"knmesh-map sensors.h5 -o out.h5 --budget 10", "the smallest budget that works is"},
       {"knmesh-map sensors.h5 -o out.h5 --budget 900 --fit", "are both given"},
       {"knmesh-map sensors.h5 -o out.h5 --sensor curl", "expected one of knudsen"},
       {"knmesh-refined sensors.h5 -o out.h5", "but this command needs a map"},
       {"knmesh-refined map.h5 -o coarse.h5 --from coarse.h5", "is also an input"},
       {"knmesh-refined map.h5 -o out.h5 --from wide.h5", "wide.h5 has a domain of size (4, 2)"},
       {"knmesh-refined map.h5 -o out.h5 --set mesh.levels=2", "run knmesh-map again"},
       {"knmesh-validate refined.h5", "give exactly one of --reference and --against"},
       {"knmesh-validate refined.h5 --against coarse.h5 --rms", "has no rms"},
       {"knmesh-validate map.h5 --against coarse.h5", "map.h5 is a map"},
       {"knmesh-export refined.h5 -o out.txt", "end it in .vtu or .csv"},
       {"knmesh-plot refined.h5 -o out.jpg", "end it in .png or .svg"},
       {"knmesh-plot refined.h5 -o out.png --slice z=1", "--slice is for 3D files"}});
}

TEST(Errors, AFailedRunGetsOneMessageAndExitCode3) {
  const Workspace work;
  work.run_small_chain();
  const std::string unstable =
      " -o out.h5 --set model.collision=bgk --set flow.reynolds=1e7 --set time.end=1e6";
  const std::string full_disk = "ulimit -f 4; ";
  expect_refusals(
      work, 3,
      {{"knmesh-coarse case.toml" + unstable, "the flow diverged at ("},
       {"knmesh-coarse case.toml -o out.h5 --steps 1 --set 'boundary.y_max.velocity=[1e45, 0]'",
        "diverged"},
       {"knmesh-refined map.h5" + unstable,
        "a finer mesh there, model.collision = \"regularised\""},
       {"knmesh-coarse case.toml -o out.h5 --set domain.resolution=5000000",
        "of memory and this machine has"},
       {full_disk + "knmesh-coarse case.toml -o out.h5", "out.h5: File too large"},
       {full_disk + "knmesh-map sensors.h5 -o out.h5", "out.h5: File too large"},
       {full_disk + "knmesh-export refined.h5 -o out.csv", "out.csv: File too large"},
       {full_disk + "knmesh-export refined.h5 -o out.vtu", "cannot write"},
       {full_disk + "knmesh-plot refined.h5 -o out.png", "out.png: File too large"}});
}

}  // namespace
}  // namespace knmesh::test
