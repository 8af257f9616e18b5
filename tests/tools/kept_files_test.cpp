// A command replaces only the files that it names, or its own for the same case.

#include <gtest/gtest.h>

#include "io/reader.h"
#include "support/flows.h"
#include "support/reports.h"

namespace knmesh::test {
namespace {

class KeptFiles : public testing::Test {
 protected:
  KeptFiles() { work.must("cp $SOURCE/examples/schaefer-turek-1.toml part.toml"); }

  /// Starts a command, and sends it a signal once a file exists.
  void stop_at(const std::string& file, const std::string& command) const {
    const Outcome outcome = work.run(fmt::format(R"(set -m; {} &
      while [[ ! -e {} ]] && kill -0 $!; do sleep 0.002; done
      kill -INT $!; wait $!)",
                                                 command, file));
    ASSERT_EQ(outcome.code, 130) << outcome.err;
  }

  [[nodiscard]] double reynolds_of(const std::string& file) const {
    return Reader(work.path(file)).setup().reynolds();
  }

  Workspace work;
  const std::string quick = "knmesh-auto part.toml --tolerance 0.1 ";
};

TEST_F(KeptFiles, DefaultNamesReplaceOnlyTheSameStudy) {
  work.write("part.html", "notes");
  const Outcome first = work.run(quick);
  expect_holds(first.err, "part.html is not this study's, so it is kept, and part-2.html");
  work.must("chmod 444 part.h5 part-2.html");
  EXPECT_EQ(work.must(quick + "--reynolds 10"), "part-2.h5\n");
  work.must("chmod 644 part.h5 part-2.html");
  const std::set<std::string> files = work.files();
  EXPECT_EQ(files.size(), 6U);
  EXPECT_EQ(work.must(quick + "--reynolds 10"), "part-2.h5\n");
  EXPECT_EQ(work.must(quick), "part.h5\n");
  EXPECT_EQ(work.files(), files);
  EXPECT_EQ(work.read("part.html"), "notes");
  EXPECT_DOUBLE_EQ(reynolds_of("part.h5"), 20);
  EXPECT_DOUBLE_EQ(reynolds_of("part-2.h5"), 10);

  work.must("rm *.h5; echo mine > part.h5; mkdir part-2.h5.rungs; ln -s nowhere part-3.h5");
  EXPECT_EQ(work.must(quick), "part-4.h5\n");
  EXPECT_EQ(work.read("part.h5"), "mine\n");
}

TEST_F(KeptFiles, ARepeatedStudyContinuesAndKeepsItsBestMeshes) {
  const std::string study = "knmesh-auto part.toml -o r.h5 ";
  stop_at("r.h5.rungs/3-map.h5", study + "--tolerance 0.002");
  EXPECT_EQ(work.run(study + "--max-cells 10").code, 1);
  const nlohmann::json best = report_of(work, study + "--tolerance 0.002");
  EXPECT_EQ(report_of(work, study + "--tolerance 0.1")["goal"], best["goal"]);

  // A study that keeps its files starts again, and must not cost the finer result.
  stop_at("kept/2-map.h5", study + "--tolerance 0.1 --keep kept");
  EXPECT_EQ(report_of(work, study + "--keep kept --resume --max-cells 10")["goal"], best["goal"]);
  work.must("rm -r kept");
  const std::string before = work.read("r.h5");
  expect_holds(work.run(study + "--max-cells 12000 --keep kept").err, "it is kept as r-2.h5");
  EXPECT_TRUE(work.read("r-2.h5") == before);
}

TEST_F(KeptFiles, AnotherStudyLeavesAnInterruptedOneAlone) {
  stop_at("r.h5.rungs/2-map.h5", "knmesh-auto part.toml -o r.h5 --tolerance 0.002");
  const std::string meshes = work.must("cat r.h5.rungs/* | cksum");
  work.must(quick + "-o r.h5 --reynolds 10");
  EXPECT_EQ(work.must("cat r.h5.rungs/* | cksum"), meshes);
  expect_holds(work.run(quick + "-o r.h5").err, "resuming from r.h5.rungs after");
}

TEST_F(KeptFiles, AnotherQuestionIsNeverAnsweredFromAnEarlierResult) {
  const auto continues = [&](const std::string& first, const std::string& second) {
    const std::string log =
        work.run("rm -f r.h5; " + first + " -o r.h5 -q; " + second + " -o r.h5").err;
    return log.find("resuming from") != std::string::npos;
  };
  const std::string part =
      "knmesh-auto $SOURCE/examples/wing.stl --reynolds 2000 --max-seconds 0.001 ";
  EXPECT_TRUE(continues(part + "--max-cells 9000000", part + "--resume"));
  for (const char* change : {"--set boundary.y_min.type=slip", "--turbulence none", "--goal lift"})
    EXPECT_FALSE(continues(part, part + change + " --resume")) << change;

  work.write("duct.obj",
             "v 0 0 -1\nv 0 1 -1\nv 0 1 1\nv 0 0 1\nv 3 0 -1\nv 3 2 -1\nv 3 2 1\nv 3 0 1\n"
             "g a\nf 1 2 3 4\ng b\nf 5 6 7 8\ng walls\nf 1 4 8 5\nf 2 3 7 6\n");
  work.write("duct.toml", R"(domain = { size = [3, 2], resolution = 8 }
    flow = { length = 1, velocity = 1, reynolds = 10 }
    body = [{ file = "duct.obj", fluid_inside = true }]
    port = [{ patch = "a", type = "inlet", flow_rate = 1 }, { patch = "b", type = "outlet" }])");
  for (const std::string tool : {"knmesh-coarse duct.toml --steps 2 --resume",
                                 "knmesh-auto duct.toml --max-seconds 0.001 --resume"}) {
    EXPECT_TRUE(continues(tool, tool));
    EXPECT_FALSE(continues(tool, "sed -i '/^g [ab]$/y/ab/ba/' duct.obj; " + tool));
  }
}

TEST_F(KeptFiles, AFolderOfMeshesBelongsToOneStudyAtATime) {
  const Outcome outcome = work.run(fmt::format(R"({0} -o a.h5 --keep meshes & first=$!
    until test -e meshes/ladder.json; do sleep 0.002; done; kill -STOP $first
    {0} -o b.h5 --keep ./meshes/ --reynolds 19; echo "second $?"
    kill -CONT $first; wait $first)",
                                               quick));
  EXPECT_EQ(outcome.out, "second 2\na.h5\n");
  expect_holds(outcome.err, "another knmesh command is writing the folder");
  work.must(quick + "-o b.h5 --keep meshes --reynolds 19");
  EXPECT_DOUBLE_EQ(reynolds_of("meshes/1-run.h5"), 19);
  EXPECT_DOUBLE_EQ(reynolds_of("meshes/earlier/1-run.h5"), 20);
}

TEST_F(KeptFiles, ACheckpointOutlivesOtherRunsAndIsContinuedUnasked) {
  const std::string run = "knmesh-coarse part.toml -o r.h5 --set time.steady= ";
  stop_at("r.h5.checkpoint", run + "--checkpoint 0");
  const std::string checkpoint = work.read("r.h5.checkpoint");
  for (const char* flags : {"--steps 0", "--steps 20 --checkpoint 0 --reynolds 10",
                            "--steps 9999 --set model.lattice_velocity=0.04"})
    expect_holds(work.run(run + flags).err,
                 "cannot continue r.h5.checkpoint, so that file is kept");
  work.must("knmesh-sense r.h5.checkpoint -o r.h5 --steps 4 --checkpoint 0");
  EXPECT_TRUE(work.read("r.h5.checkpoint") == checkpoint);
  expect_holds(work.run(run + "--set time.end=10").err, "resuming from r.h5.checkpoint");
  EXPECT_EQ(work.files(), (std::set<std::string>{"part.toml", "r.h5"}));
}

TEST_F(KeptFiles, AReplacedFileKeepsItsPermissionsAndAProtectedOneIsRefused) {
  for (const std::string command :
       {"knmesh-coarse part.toml --steps 2 -o r.h5", "knmesh-export r.h5 -o r.vtu",
        "knmesh-auto part.toml --tolerance 0.1 -o a.h5", "knmesh-report a.h5 -o a.html"}) {
    const std::string file = command.substr(command.rfind(' ') + 1);
    EXPECT_EQ(
        work.must(fmt::format("{0} && chmod 640 {1} && {0} && stat -c %a {1}", command, file)),
        fmt::format("{0}\n{0}\n640\n", file));
    const std::string before = work.read(file);
    const Outcome outcome = work.run(fmt::format("chmod 444 {} && {}", file, command));
    EXPECT_EQ(outcome.code, 2);
    EXPECT_EQ(std::ranges::count(outcome.err, '\n'), 1) << outcome.err;
    expect_holds(outcome.err, "cannot write " + file + ": it is write-protected");
    EXPECT_TRUE(work.read(file) == before);
  }
}

TEST_F(KeptFiles, AReportNeedsNoTemporaryFolder) {
  EXPECT_EQ(report_of(work, "TMPDIR=missing " + quick)["report"], "part.html");
  expect_holds(work.read("part.html"), "data:image/png;base64,iVBOR");
}

TEST_F(KeptFiles, TheFolderBesideAnExportIsNotTakenFromTheUser) {
  work.must("knmesh-coarse part.toml --steps 2 -o r.h5");
  for (const auto& [flags, folder, file] :
       {std::tuple("m.pvd", "m_frames", "0000.vtu"),
        {"m.vthb", "m_boxes", "box-1.vti"},
        {"m.lua --format seeder", "m_surfaces", "cylinder.stl"}}) {
    work.must(fmt::format("mkdir {0} && echo mine > {0}/{1}", folder, file));
    work.must(fmt::format("for k in 1 2; do knmesh-export r.h5 -o {} || exit; done", flags));
    EXPECT_EQ(work.must(fmt::format("cat {0}/*; ls -d {0}*", folder)),
              fmt::format("mine\n{0}\n{0}-2\n", folder));
  }
}

}  // namespace
}  // namespace knmesh::test
