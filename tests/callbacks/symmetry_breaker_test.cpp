// Which wakes must be watched for an instability.

#include "callbacks/symmetry_breaker.h"

#include <fmt/format.h>
#include <gtest/gtest.h>

#include "support/flows.h"

namespace knmesh::test {
namespace {

/// Three cylinders side by side, so far apart that each sheds from Re = 47 like a single one.
bool row_may_be_unstable(double reynolds) {
  const Case setup = parse_case(R"toml(domain = { size = [14, 18], resolution = 10 }
      flow = { length = 1, velocity = 1, reynolds = 1 }
      boundary = { x_min = { type = "inlet", velocity = [1, 0] }, x_max = "outlet", y_min = "slip", y_max = "slip" }
      initial.velocity = [1, 0]
      time.end = 20
      body = [{ shape = "cylinder", radius = 0.5, center = [4, 3] },
              { shape = "cylinder", radius = 0.5, center = [4, 9] },
              { shape = "cylinder", radius = 0.5, center = [4, 15] }])toml",
                                "row", {fmt::format("flow.reynolds={}", reynolds)});
  const ReverseFlow wake = find_reverse_flow(finished(setup, uniform_mesh(setup)));
  EXPECT_GT(wake.volume, 0);
  return may_be_unstable(setup, wake);
}

TEST(ReverseFlow, SmallBubblesBehindSeveralBodiesAreNoWideWake) {
  EXPECT_FALSE(row_may_be_unstable(18));
  EXPECT_TRUE(row_may_be_unstable(47));
}

}  // namespace
}  // namespace knmesh::test
