#include "gridstudy/error_bar.h"

#include <gtest/gtest.h>

namespace knmesh::test {
namespace {

/// A pilot that is far off, and then a drag of 1 + 4 / N² under diffusive scaling.
StudyRecord converging_study() {
  StudyRecord record;
  record.goal = "drag";
  for (const double resolution : {10, 10, 14, 20, 28}) {
    MeshRun& mesh = record.meshes.emplace_back();
    mesh.plan = {resolution, 1, 1 / resolution, 1};
    mesh.stationarity.value = 1 + 4 / square(resolution);
    mesh.scale = mesh.magnitude = 1;
  }
  record.meshes[0].plan.family = 0;
  record.meshes[0].stationarity.value = 5;
  return record;
}

TEST(ErrorBar, RestsOnTheFamilyAndNeedsThreeOfItsMeshes) {
  const StudyRecord record = converging_study();
  EXPECT_FALSE(answer_at(record, 2).has_error_bar);
  EXPECT_TRUE(answer_at(record, 3).has_error_bar);
  const Answer answer = best_answer(record);
  EXPECT_NEAR(answer.value, 1, 1e-9);
  EXPECT_NEAR(answer.error(), 1.0 / (28 * 28), 1e-9);
}

TEST(ErrorBar, AMeshThatWasCutShortIsNoEvidence) {
  StudyRecord record = converging_study();
  record.meshes[4].is_cut_short = true;
  record.meshes[4].stationarity.value = record.meshes[3].stationarity.value;
  EXPECT_EQ(best_answer(record).mesh, 3);
  EXPECT_FALSE(answer_at(record, 4).has_error_bar);
}

TEST(ErrorBar, AnEarlierFamilyStandsUntilANewOneHasABar) {
  StudyRecord record = converging_study();
  record.meshes[4].plan.family = 2;
  EXPECT_EQ(best_answer(record).mesh, 3);
}

TEST(ErrorBar, MeshesThatMissWiresAreNoEvidenceForOneThatSeesThem) {
  StudyRecord record = converging_study();
  for (int mesh = 0; mesh < 4; ++mesh) record.meshes[mesh].wires = 0.5;
  EXPECT_GT(answer_at(record, 3).error(), 0.5);
  EXPECT_FALSE(answer_at(record, 4).has_error_bar);
}

TEST(ErrorBar, SteadyMeshesAreNoEvidenceForOneThatSheds) {
  StudyRecord record = converging_study();
  record.meshes[4].stationarity.regime = Regime::kPeriodic;
  EXPECT_FALSE(best_answer(record).has_error_bar);
}

TEST(ErrorBar, CoversATunnelsEffectOfFirstOrderOrHigher) {
  for (const double remaining : {0.5, 0.25, 0.0}) {
    StudyRecord record = converging_study();
    for (MeshRun& mesh : record.meshes) {
      mesh.plan.tunnel = 16;
      mesh.stationarity.value += 0.1;
    }
    record.trials = {{TrialKind::kDomain, 1, {0.1 * (remaining - 1)}}};
    const Answer answer = best_answer(record);
    EXPECT_NEAR(answer.value, 1, answer.domain + 1e-9);
    EXPECT_LT(answer.domain, 0.051);
  }
}

TEST(ErrorBar, AConstantLatticeVelocityAddsItsMeasuredError) {
  StudyRecord record = converging_study();
  for (MeshRun& mesh : record.meshes) {
    mesh.plan.lattice_velocity = 0.1;
    mesh.peak_mach_number = 0.2;
  }
  EXPECT_NEAR(best_answer(record).compressibility, 0.04 * kSteadyCompressibility, 1e-9);
  for (MeshRun& mesh : record.meshes) mesh.stationarity.regime = Regime::kPeriodic;
  EXPECT_NEAR(best_answer(record).compressibility, 0.03 / 4, 1e-9);
  for (MeshRun& mesh : record.meshes) mesh.stationarity.regime = Regime::kSteady;
  // An error of 0.2 u² falls from 0.002 to 0.0005.
  record.trials = {{TrialKind::kMach, 1, {-0.0015}}};
  EXPECT_NEAR(best_answer(record).compressibility, 0.002, 1e-12);
}

TEST(ErrorBar, EachGoalHasItsOwnValuesAndASmallLiftIsJudgedByTheWholeForce) {
  StudyRecord record = converging_study();
  record.tolerance = 0.02;
  record.other_goals.emplace_back().is_component = true;
  for (MeshRun& mesh : record.meshes) {
    mesh.other_goals.push_back({{.value = 0.01 + 2 / square(mesh.plan.resolution())}, 1, 1});
  }
  const std::vector<StudyRecord> goals = by_goal(record);
  EXPECT_NEAR(best_answer(goals[0]).value, 1, 1e-9);
  const Answer lift = best_answer(goals[1]);
  EXPECT_NEAR(lift.value, 0.01, 1e-9);
  EXPECT_EQ(goals[1].allowed_error(lift), 0.02);
  EXPECT_EQ(goals[1].allowed_error({.value = 0.5}), 0.01);
  EXPECT_EQ(goals[0].allowed_error({.value = 0.125}), 0.0025);
}

TEST(ErrorBar, AZeroIsNamedAtOnceUnlessTheWakeMayLoseItsSymmetry) {
  StudyRecord record = converging_study();
  for (MeshRun& mesh : record.meshes) mesh.stationarity.value = 1e-6;
  EXPECT_TRUE(answer_at(record, 1).is_zero());
  for (MeshRun& mesh : record.meshes) mesh.may_be_unstable = true;
  EXPECT_FALSE(answer_at(record, 2).is_zero());
  EXPECT_TRUE(answer_at(record, 3).is_zero());
}

}  // namespace
}  // namespace knmesh::test
