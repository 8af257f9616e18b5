// No good file is lost: full disks, outputs in use, foreign launchers and awkward names.

#include <fmt/format.h>
#include <gtest/gtest.h>

#include "support/flows.h"
#include "support/reports.h"
#include "support/runs.h"

namespace knmesh::test {
namespace {

class Outputs : public testing::Test {
 protected:
  Outputs() {
    work.write("case.toml", R"(domain = { size = [1, 1, 1], resolution = 16 }
      flow = { length = 1, velocity = 1, reynolds = 100 }
      boundary.y_max.velocity = [1, 0, 0])");
  }

  /// It must leave the folder as it was.
  void expect_failure(const std::string& command, int code, const std::string& part) const {
    SCOPED_TRACE(command);
    const std::set<std::string> files = work.files();
    const std::string older = work.read("run.h5");
    const Outcome outcome = work.run(command);
    EXPECT_EQ(outcome.code, code) << outcome.err;
    expect_holds(outcome.err, part);
    EXPECT_EQ(work.files(), files);
    EXPECT_TRUE(work.read("run.h5") == older);
  }

  Workspace work;
  const std::string coarse = "knmesh-coarse case.toml -o run.h5 --threads 1 ";
  const std::string small_disk = "env LD_PRELOAD=" SMALL_DISK " ";
};

TEST_F(Outputs, FourRanksOnADiskThatFillsLeaveTheOlderFiles) {
  work.must(coarse + "--steps 2");
  const std::string filling =
      on(4) + small_disk + "SMALL_DISK=300000 " + coarse + "--steps 6 --resume";
  expect_failure(filling, 3, "no space");
  work.must("cp run.h5 run.h5.checkpoint");
  expect_failure(filling + " --checkpoint 0", 3, "run.h5.checkpoint: No space left on device");
  EXPECT_TRUE(work.read("run.h5.checkpoint") == work.read("run.h5"));
}

TEST_F(Outputs, AWriteThatIsLostInSilenceReplacesNothing) {
  work.must(coarse + "--steps 2");
  expect_failure(on(2) + small_disk + "SMALL_DISK=300000 SMALL_DISK_LIES=1 " + coarse + "--steps 4",
                 3, "did not read back as it was written");
}

TEST_F(Outputs, RanksWriteNoMoreThanOneProcess) {
  work.must(coarse + "--steps 2");
  const std::size_t alone = work.read("run.h5").size();
  work.must(on(2) + coarse + "--steps 2");
  EXPECT_EQ(work.read("run.h5").size(), alone);
}

TEST_F(Outputs, ADiskThatIsTooSmallIsFoundBeforeTheRun) {
  work.must(coarse + "--steps 2");
  // This run would take days.
  const std::string endless = coarse + "--set time.end=1e8";
  expect_failure("timeout 60 " + small_disk + "SMALL_DISK_FREE=100000 " + endless, 3,
                 "the run was not started");
  EXPECT_EQ(
      codes_of(report_of(work, small_disk + "SMALL_DISK_FREE=100000 " + endless + " --dry-run")),
      Codes{"disk-space"});
  EXPECT_EQ(
      codes_of(report_of(work, small_disk + "SMALL_DISK_FREE=480000 " + coarse + "--steps 1")),
      Codes{"disk-space"});
  EXPECT_EQ(
      codes_of(report_of(work, small_disk + "SMALL_DISK_FREE=900000 " + coarse + "--steps 1")),
      Codes{});
}

TEST_F(Outputs, ASecondCommandCannotTakeAnOutputThatIsInUse) {
  const Outcome outcome = work.run(fmt::format(R"(ln -s . here
      {0} --set time.end=1e8 2> first.txt & first=$!
      while ! test -s first.txt; do sleep 0.02; done
      knmesh-coarse case.toml -o here/run.h5 --steps 1; echo "same $?"
      knmesh-coarse case.toml -o other.h5 --steps 1 -q && {0} --dry-run -q > /dev/null; echo "other $?"
      kill -9 $first; wait $first
      {0} --steps 1 -q; echo "later $?")",
                                               coarse));
  EXPECT_EQ(outcome.out, "same 2\nother.h5\nother 0\nrun.h5\nlater 0\n");
  expect_holds(outcome.err, "another knmesh command is writing here/run.h5");
}

TEST_F(Outputs, AForeignLauncherIsRefused) {
  work.must(coarse + "--steps 1");
  for (const std::string launcher :
       {"PMI_RANK=0 PMI_SIZE=4 MPI_LOCALNRANKS=4 ", "SLURM_STEP_NUM_TASKS=4 SLURM_PROCID=0 ",
        "SLURM_NTASKS=4 SLURM_PROCID=3 "}) {
    expect_failure(launcher + coarse + "--steps 2", 2, "started 4 processes");
    work.must("KNMESH_MPI=0 " + launcher + coarse + "--steps 1");
  }
  expect_failure("PMI_RANK=1 PMI_SIZE=2 knmesh-export run.h5 -o run.csv", 2, "KNMESH_MPI=0");
  // A batch script, and a step of one task.
  work.must("SLURM_NTASKS=4 SLURM_PROCID=0 " + coarse + "--steps 1");
  work.must("SLURM_NTASKS=4 SLURM_STEP_NUM_TASKS=1 " + coarse + "--steps 1");
}

TEST_F(Outputs, NamesStayTextInSpreadsheetsAndInXml) {
  work.must(
      coarse +
      R"(--steps 4 --set 'probe=[{name="=1+1", point=[0.5,0.5,0.5]}, {name="a-b", point=[0.2,0.5,0.5]}]')");
  work.must("knmesh-export run.h5 -o probes.csv --show probes");
  expect_holds(work.read("probes.csv"), "\n'=1+1,");
  expect_holds(work.read("probes.csv"), "\na-b,");
  for (const std::string ending : {".vthb", ".pvd"}) {
    work.must(fmt::format(R"sh(knmesh-export run.h5 -o 'two
lines{0}' && /usr/bin/python3 -c 'import os, sys, xml.dom.minidom as x
assert os.path.exists(x.parse(sys.argv[1]).getElementsByTagName("DataSet")[0].getAttribute("file"))' two?lines{0})sh",
                          ending));
    expect_failure("knmesh-export run.h5 -o 'bell\a" + ending + "'", 2, "control characters");
  }
}

TEST_F(Outputs, MakeKeepsTheFilesOfANameWithAPercentSignAndRefusesWhatItCannotHold) {
  work.run_small_chain();
  const std::string make =
      R"(unset MAKEFLAGS; make -f "$SOURCE/pipelines/chain.mk" chain BIN="$TOOLS" )";
  work.must("cp case.toml 50%.toml && " + make + "CASE=50%.toml");
  for (const std::string name : {"coarse", "sensors", "map", "refined"})
    EXPECT_TRUE(std::filesystem::exists(work.path("out/50%/" + name + ".h5"))) << name;
  EXPECT_EQ(work.must(make + "CASE=50%.toml").find("knmesh-refined"), std::string::npos);
  for (const std::string name : {"a;b.toml", "a|b.toml", "a$(b).toml"}) {
    const Outcome outcome =
        work.run(fmt::format("cp case.toml '{0}' && {1} CASE='{0}'", name, make));
    EXPECT_EQ(outcome.code, 2);
    expect_holds(outcome.err, "CASE is '" + name + "', and Make cannot take");
  }
}

}  // namespace
}  // namespace knmesh::test
