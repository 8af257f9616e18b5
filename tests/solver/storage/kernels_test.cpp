#include "solver/storage/kernels.h"

#include <gtest/gtest.h>
#include <hwy/targets.h>

#include <random>
#include <set>

#include "solver/initial_flow.h"
#include "support/flows.h"
#include "support/plain_solver.h"

namespace knmesh::test {
namespace {

/// A lattice, a collision, and the setting of a subgrid model.
using Choice = std::tuple<std::string, std::string, std::string>;

class KernelsTest : public testing::TestWithParam<Choice> {
 protected:
  void TearDown() override { hwy::SetSupportedTargetsForTest(0); }

  /// A stirred box with a moving lid.
  static Case stirred(const std::string& periodic, const Overrides& more) {
    const auto& [lattice, collision, subgrid] = GetParam();
    Overrides overrides{
        "model.collision=" + collision, "model." + subgrid,
        set_vector(lattice, "initial.velocity", {"sin(7*y+x)", "cos(5*x)*y", "x*y-z"})};
    if (periodic.find('y') == std::string::npos) {
      overrides.push_back(set_vector(lattice, "boundary.y_max.velocity", {"1-x*x/9", "0", "0.3"}));
    }
    overrides.insert(overrides.end(), more.begin(), more.end());
    return box_case(lattice, periodic, overrides);
  }

  static bool planar() { return std::get<0>(GetParam()) == "D2Q9"; }

  static std::vector<double> after(Solver solver, int steps) {
    for (int step = 0; step < steps; ++step) solver.step();
    return populations_of(solver);
  }
};

/// The compiled targets that this processor can run; the last is the scalar one.
std::vector<std::int64_t> targets() {
  hwy::SetSupportedTargetsForTest(0);
  return hwy::SupportedAndGeneratedTargets();
}

Solver holding(const Case& setup, const std::vector<double>& populations) {
  Solver solver(setup, uniform_mesh(setup));
  const int count = population_count(setup.model.lattice);
  PopulationBatch& batch = scratch_populations();
  for (Index leaf = 0; leaf < solver.mesh().cells(); ++leaf) {
    for (int q = 0; q < count; ++q) batch[q][0] = populations[leaf * count + q];
    solver.write(leaf, leaf + 1, batch);
  }
  return solver;
}

TEST_P(KernelsTest, EveryTargetAgreesWithAPlainScalarStep) {
  for (const std::string periodic : {"", "xz", "y"}) {
    // Rows longer than two of the widest vectors, and no multiple of any.
    Overrides shape{"domain.resolution=10",
                    planar() ? "domain.size=[3.7, 0.5]" : "domain.size=[3.7, 0.4, 0.3]"};
    const Case setup = stirred(periodic, shape);
    std::vector<double> start = populations_of(started(setup, uniform_mesh(setup)));
    std::mt19937 random(1);
    for (double& f : start) f += std::uniform_real_distribution(-5e-4, 5e-4)(random);
    std::vector<double> expected = start;
    for (int step = 0; step < 3; ++step)
      expected = plain_step(setup, make_grid(setup, 10), expected);

    shape.emplace_back("model.precision=float");
    for (const std::int64_t target : targets()) {
      SCOPED_TRACE(std::string(hwy::TargetName(target)) + ", periodic in " + periodic);
      hwy::SetSupportedTargetsForTest(target);
      EXPECT_LT(largest_difference(after(holding(setup, start), 3), expected), 1e-14);
      EXPECT_LT(largest_difference(after(holding(stirred(periodic, shape), start), 3), expected),
                5e-8);
    }
  }
}

TEST_P(KernelsTest, EveryTargetAgreesWithTheScalarOneOnARefinedMesh) {
  const Case setup = stirred("x", {});
  const Mesh mesh = ragged_mesh(setup, 3, 5);
  hwy::SetSupportedTargetsForTest(targets().back());
  const std::vector<double> expected = after(started(setup, mesh), 3);
  for (const std::int64_t target : targets()) {
    SCOPED_TRACE(hwy::TargetName(target));
    hwy::SetSupportedTargetsForTest(target);
    EXPECT_LT(largest_difference(after(started(setup, mesh), 3), expected), 1e-14);
    EXPECT_LT(largest_difference(after(started(stirred("x", {"model.precision=float"}), mesh), 3),
                                 expected),
              2e-7);
  }
}

TEST_P(KernelsTest, TheThreadCountDoesNotChangeTheFlow) {
  // Large enough for the two finer levels to be shared among threads.
  const Case setup = stirred(
      "x", {planar() ? "domain.resolution=200" : "domain.resolution=24", "model.precision=float"});
  const Mesh mesh = ragged_mesh(setup, 3, 2);
  const int usual = thread_count();
  const auto run = [&](int threads) {
    set_thread_count(threads);
    Solver solver = started(setup, mesh);
    for (int step = 0; step < 3; ++step) solver.step();
    std::vector<double> result = populations_of(solver);
    result.push_back(solver.mean_excess_density());
    return result;
  };
  const std::vector<double> alone = run(1);
  for (const int threads : {2, 5}) EXPECT_EQ(largest_difference(run(threads), alone), 0) << threads;
  set_thread_count(usual);
}

TEST(Packs, AGroupNamesEveryBlockThatItsVectorsOverlap) {
  const Case setup = parse_case(R"(
    domain = { size = [1, 1, 1], resolution = 20 }
    flow = { length = 1, velocity = 1, reynolds = 10 }
    boundary = { z_min = "periodic", z_max = "periodic" })",
                                "box");
  const Mesh mesh = ragged_mesh(setup, 3, 7);
  const CellIndex& cells = mesh.leaves(2);
  const Index stride = array_stride<float>(cells.size());
  const PackSource source{cells, mesh.grid(2), velocities(Lattice::kD3Q27), 8, stride};
  const PackList list = make_packs(source, cells.cells(), PackUse::kOdd);
  ASSERT_GT(list.groups(), 10);
  for (int group = 0; group < list.groups(); ++group) {
    std::set<int> blocks;
    for (const Pack& pack : list.group(group)) {
      for (int k = 0; k < 27 * source.lanes; ++k) {
        const Index slot = pack.first + list.links[pack.pattern * 27 + k % 27].slot + k / 27;
        if (const Index cell = (slot + stride) % stride; cell < cells.size())
          blocks.insert(static_cast<int>(cell / kBlock));
      }
    }
    EXPECT_TRUE(std::ranges::equal(list.reach(group), blocks)) << group;
  }
}

INSTANTIATE_TEST_SUITE_P(AllModels, KernelsTest,
                         testing::Combine(testing::Values("D2Q9", "D3Q19", "D3Q27"),
                                          testing::Values("bgk", "regularised", "trt"),
                                          testing::Values("smagorinsky=0", "smagorinsky=0.3")));
INSTANTIATE_TEST_SUITE_P(LargeEddies, KernelsTest,
                         testing::Values(Choice("D2Q9", "cumulant", "smagorinsky=0.1"),
                                         Choice("D3Q27", "cumulant", "qr=0.3"),
                                         Choice("D3Q19", "regularised", "qr=0.3")));
INSTANTIATE_TEST_SUITE_P(Laminar, KernelsTest,
                         testing::Combine(testing::Values("D2Q9", "D3Q27"),
                                          testing::Values("laminar"),
                                          testing::Values("smagorinsky=0")));

TEST(Dispatch, EachTargetHasKernelsOfItsOwn) {
#ifdef KNMESH_NATIVE
  GTEST_SKIP() << "this build has kernels for one instruction set";
#endif
  const std::vector<std::int64_t> all = targets();
  std::set<Kernels<float>::Sweep> sweeps;
  for (const std::int64_t target : all) {
    hwy::SetSupportedTargetsForTest(target);
    sweeps.insert(select_kernels<float>(Model()).sweep);
  }
  hwy::SetSupportedTargetsForTest(0);
  EXPECT_EQ(sweeps.size(), all.size());
}

}  // namespace
}  // namespace knmesh::test
