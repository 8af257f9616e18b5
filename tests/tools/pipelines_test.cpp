// The pipelines that measure knmesh-auto.

#include <gtest/gtest.h>

#include "support/flows.h"
#include "support/workspace.h"

namespace knmesh::test {
namespace {

TEST(Pipelines, ASeededDrawOfFlowsWithKnownAnswersIsCovered) {
  const Workspace work;
  expect_holds(work.must(R"sh(PYTHONPATH=$SOURCE /usr/bin/python3 -B -m pipelines.error_bars.judge \
      "$(dirname "$(command -v knmesh-auto)")" out --seed 1 --draws 12 --jobs 1 --tolerance 0.05 \
      channel cylinder-array decay taylor-couette)sh"),
               "12 of 12 bars cover the true error");
}

TEST(Pipelines, TheTimeToAnAnswerCountsOnlyABarThatCovers) {
  const Workspace work;
  // A build that is sure of a flow rate 1% above π / 4.
  work.write("knmesh-auto", R"sh(#!/bin/sh
echo '{"passed": true, "goal": {"value": 0.79325, "error": 0.001}}')sh");
  const std::string table = work.must(R"sh(chmod +x knmesh-auto && PYTHONPATH=$SOURCE \
      /usr/bin/python3 -B -m pipelines.speed.race "$(dirname "$(command -v knmesh-auto)")" out \
      --baseline . --threads 1 pipe aorta)sh");
  expect_holds(table, " s | +1.00% | 0.13% | > ");
  EXPECT_EQ(table.find("aorta"), std::string::npos);
  expect_holds(work.read("out/baseline/pipe-2/command.sh"), "--tolerance 0.005 ");
}

TEST(Pipelines, TheCaseForOpenFoamGivesTheSameDrag) {
  const Workspace work;
  const std::string error = work.must(R"sh(PYTHONPATH=$SOURCE /usr/bin/python3 -B -c '
import shutil
from pathlib import Path
from pipelines.knmesh_tools import Tools
from pipelines.versus_openfoam import race
tools = Tools(Path(shutil.which("knmesh-auto")).parent, Path("."))
race.write_geometry(tools, "sphere-100")
print(race.run_mesh(tools, "sphere-100", 16, 3, 1.087).error)')sh");
  // That is the standard drag curve. The tunnel's walls add 1%, and 16 cells across a few more.
  EXPECT_LT(std::stod(error), 0.05);
}

}  // namespace
}  // namespace knmesh::test
