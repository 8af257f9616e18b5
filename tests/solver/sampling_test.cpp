#include "run/sampling.h"

#include <gtest/gtest.h>

#include "run/time_loop.h"
#include "sensor/sensing.h"
#include "support/flows.h"

namespace knmesh::test {
namespace {

Index stride_of(const Overrides& overrides, Index window) {
  const Case setup = box_case("D2Q9", "", overrides);
  const Solver solver(setup, uniform_mesh(setup));
  const SampleClock clock(solver, 0, window);
  Index stride = 1;
  while (!clock.is_due(window - stride)) ++stride;
  return stride;
}

TEST(SampleClock, SamplesAsOftenAsTheFlowTheWindowAndTheCaseAsk) {
  const Overrides tunnel{"domain.resolution=10", "model.lattice_velocity=0.1"};
  EXPECT_EQ(stride_of(tunnel, 2800), 9);
  EXPECT_EQ(stride_of(tunnel, 400), 3);
  EXPECT_EQ(stride_of(tunnel, 50), 1);
  EXPECT_EQ(stride_of({"domain.resolution=4", "model.lattice_velocity=0.1"}, 2800), 3);
  EXPECT_EQ(stride_of({"domain.resolution=30", "model.lattice_velocity=0.1"}, 2800), 11);
  EXPECT_EQ(stride_of({"domain.resolution=200", "model.lattice_velocity=0.1"}, 2800), 19);
  EXPECT_EQ(stride_of({tunnel[0], tunnel[1], "time.sample_interval=0.01"}, 2800), 1);
}

TEST(SampleClock, LeavesTheMeansOfASheddingWakeAsEveryStepGivesThem) {
  const auto means = [](const Overrides& overrides) {
    const Case setup = parse_case(R"(
      domain = { size = [12, 5], resolution = 10 }
      flow = { length = 1, velocity = 1, reynolds = 150 }
      model.lattice_velocity = 0.1
      initial.velocity = [1, 0]
      time = { end = 60, average_from = 35, average = 15 }
      body = [{ shape = "cylinder", center = [3, 2.4], radius = 0.5 }]
      boundary = { x_min = { type = "inlet", velocity = [1, 0] }, x_max = "outlet", y_min = "slip", y_max = "slip" }
    )",
                                  "wake", overrides);
    Solver solver = started(setup, uniform_mesh(setup));
    Statistics statistics;
    const Index samples = run_to_end(solver, statistics).samples;
    SensorAverage sensors(solver);
    run_sensing(solver, sensors);
    return std::pair(samples,
                     std::array{evaluated(statistics.fields()[0], solver.own().cells()),
                                evaluated(statistics.fields()[2], solver.own().cells()),
                                sensors.mean(Sensor::kVorticity), sensors.mean(Sensor::kQ)});
  };
  const auto [few, sparse] = means({});
  const auto [many, dense] = means({"time.sample_interval=0"});
  EXPECT_EQ(few, 278);
  EXPECT_EQ(many, 2500);
  EXPECT_GT(std::ranges::max(dense[1].values), 0.3);
  for (std::size_t k = 0; k < dense.size(); ++k) {
    EXPECT_LT(largest_difference(sparse[k].values, dense[k].values),
              3e-3 * std::ranges::max(dense[k].values))
        << dense[k].name;
  }
}

}  // namespace
}  // namespace knmesh::test
