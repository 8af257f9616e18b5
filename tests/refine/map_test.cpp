#include "refine/map.h"

#include <fmt/format.h>
#include <gtest/gtest.h>

#include <cmath>
#include <random>

#include "mesh/balance.h"
#include "sensor/sensors.h"
#include "support/flows.h"

namespace knmesh::test {
namespace {

/// On a grid of 32, with no wall buffer, and under a rule by which 4 asks for level 1 and 16 for 2.
RefinementMap map_of(Overrides overrides, const std::function<double(const Cell&)>& value,
                     const std::string& lattice = "D2Q9") {
  overrides.insert(overrides.begin(), {"domain.resolution=32", "mesh.base=32", "mesh.wall_buffer=0",
                                       "mesh.margin=0", "mesh.threshold=1"});
  const Case setup = box_case(lattice, "", overrides);
  const Mesh mesh = uniform_mesh(setup);
  return make_map(setup, mesh, field_of(mesh, 1, [&](const Vec& p) {
                    return Vec{value(mesh.leaf_at(p).cell)};
                  }));
}

/// Through the middle of each coarsest cell: its level, or the first letter of its reason.
std::array<std::string, 2> along_x(const RefinementMap& map) {
  std::array<std::string, 2> lines;
  for (int x = 0; x < 32; ++x) {
    const Mesh::Leaf leaf = map.mesh.leaf_at({(x + 0.49) / 32, 0.5, 0.5});
    lines[0] += std::to_string(leaf.level);
    lines[1] += "swxb"[static_cast<int>(map.reasons[leaf.index])];
  }
  return lines;
}

TEST(Tidying, DropsAWeakSpeckAndKeepsAStrongOne) {
  const auto specks = [](const Cell& c) {
    return c == Cell{6, 16, 0} ? 5 : 7 * (c == Cell{24, 16, 0});
  };
  EXPECT_EQ(along_x(map_of({}, specks))[0], "00000010000000000000000010000000");
  EXPECT_EQ(along_x(map_of({"mesh.tidy=true"}, specks))[0], "00000000000000000000000010000000");
}

TEST(Tidying, ClosesGapsOfUpToFourCells) {
  const auto bars = [](const Cell& c) {
    return std::string_view("..####....####.....####.........")[c[0]] == '#' ? 5 : 0;
  };
  const std::array<std::string, 2> lines = along_x(map_of({"mesh.tidy=true"}, bars));
  EXPECT_EQ(lines[0], "11111111111111000001111000000000");
  EXPECT_EQ(lines[1], "bbssssbbbbssssssssssssssssssssss");
}

TEST(Tidying, LeavesANoisySensorWithFarLessInterface) {
  const auto interface_cells = [](const std::string& tidy) {
    std::mt19937 random(1);
    std::uniform_real_distribution<double> noise(0.75, 1.25);
    const Mesh mesh = map_of({"mesh.tidy=" + tidy}, [&](const Cell& c) {
                        return noise(random) * (3 + c[0] / 12.0);
                      }).mesh;
    return (dilated(mesh.splits()[0], mesh.grid(0), 1) - mesh.splits()[0]).size();
  };
  EXPECT_LT(3 * interface_cells("true"), interface_cells("false"));
}

TEST(Reasons, NameTheSensorTheWallTheBoxAndTheBalance) {
  for (const std::string lattice : {"D2Q9", "D3Q27"}) {
    const std::string box =
        lattice == "D2Q9" ? "from=[0.375, 0], to=[0.5, 1]" : "from=[0.375, 0, 0], to=[0.5, 1, 1]";
    const std::array<std::string, 2> lines = along_x(map_of(
        {"boundary.x_min.wall_buffer=8", "mesh.box=[{" + box + ", min_level=2}]"},
        [](const Cell& c) { return c[0] >= 28 ? 20 : 0; }, lattice));
    EXPECT_EQ(lines[0], "22100000000122221000000000012222");
    EXPECT_EQ(lines[1], "wwbssssssssbxxxxbssssssssssbssss");
  }
}

TEST(Boxes, AGreatestLevelHoldsAgainstTheSensorAndTheWallBuffer) {
  const RefinementMap map =
      map_of({"mesh.wall_buffer=4", "mesh.box=[{from=[-1, -1], to=[0.25, 2], max_level=0}]"},
             [](const Cell& /*cell*/) { return 99; });
  EXPECT_EQ(along_x(map)[0], "00000000122222222222222222222222");
  EXPECT_EQ(along_x(map)[1], "xxxxxxxxxsssssssssssssssssssssss");
  EXPECT_EQ(map.mesh.leaves(0).size(), 8 * 32);
}

TEST(Boxes, AWallGetsTheFinestLevelThatItMay) {
  const RefinementMap map =
      map_of({"mesh.wall_buffer=4", "mesh.box=[{from=[0, 0], to=[0.5, 1], max_level=1}]"},
             [](const Cell& /*cell*/) { return 0; });
  EXPECT_EQ(along_x(map)[0], "10000000000000000000000000000012");
}

TEST(Boxes, ALeastLevelHoldsWithinAGreatestOne) {
  const RefinementMap map = map_of({"mesh.box=[{from=[0, 0], to=[1, 1], max_level=0}, "
                                    "{from=[0.5, 0.4], to=[0.55, 0.6], min_level=2}]"},
                                   [](const Cell& /*cell*/) { return 99; });
  EXPECT_EQ(along_x(map)[0], "00000000000000012210000000000000");
  EXPECT_TRUE(is_balanced(map.mesh.grid(0), map.mesh.splits()));
}

TEST(Boxes, CountTowardsTheBudget) {
  const Case setup = box_case("D2Q9", "xy",
                              {"mesh.base=8", "mesh.levels=2", "mesh.budget=100",
                               "mesh.box=[{from=[0, 0], to=[0.5, 1], min_level=1}]"});
  const Mesh mesh = uniform_mesh(setup);
  expect_holds(input_error([&] {
                 make_map(setup, mesh, field_of(mesh, 1, [](const Vec& p) { return p; }));
               }),
               "too small for the boxes: the smallest budget that works is 144");
}

// The sensor spans a factor of 7, which at the first scale is too little for five levels.
TEST(Budget, RaisesTheScaleUntilTheFinestLevelIsInUse) {
  const auto map_with = [](const Overrides& more) {
    Overrides overrides{"domain.resolution=64", "mesh.base=16", "mesh.levels=5",
                        "mesh.budget=4000"};
    overrides.insert(overrides.end(), more.begin(), more.end());
    const Case setup = box_case("D2Q9", "xy", overrides);
    const Mesh mesh = uniform_mesh(setup);
    return make_map(setup, mesh, field_of(mesh, 1, [](const Vec& p) {
                      return Vec{1 / (0.1 + std::hypot(p[0] - 0.5, p[1] - 0.5))};
                    }));
  };
  EXPECT_EQ(map_with({"mesh.scale=0.33"}).mesh.leaves(4).size(), 0);
  const RefinementMap chosen = map_with({});
  EXPECT_GT(chosen.rule.scale, 0.4);
  EXPECT_EQ(chosen.mesh.leaf_at({0.5, 0.5, 0}).level, 4);
  EXPECT_LE(chosen.mesh.effective_cells(), 4000);
}

// A flagged cell and its margin cost 3.5 effective cells each: 283 with a margin of 4, and 87
// with 2.
TEST(Budget, NarrowsTheMarginIfNothingElseFits) {
  for (const auto& [budget, margin] : {std::pair(800, 4), std::pair(700, 2)}) {
    const Case setup = box_case("D2Q9", "xy",
                                {"domain.resolution=32", "mesh.base=32", "mesh.levels=2",
                                 fmt::format("mesh.budget={}", budget)});
    const Mesh mesh = uniform_mesh(setup);
    const RefinementMap map = make_map(setup, mesh, field_of(mesh, 1, [&](const Vec& p) {
                                         return Vec{mesh.leaf_at(p).index == 500 ? 1.0 : 0.0};
                                       }));
    EXPECT_EQ(map.rule.margin, margin);
    EXPECT_EQ(map.mesh.leaves(1).size(), 4 * square(2 * margin + 1));
  }
}

// Every cell along the walls has the peak value, and the finest level there would cost over 8,000.
TEST(Budget, IsSpentOnOtherLevelsWhereThePeakIsAPlateau) {
  const Case setup =
      box_case("D2Q9", "", {"domain.resolution=100", "mesh.wall_buffer=0", "mesh.budget=4000"});
  const Mesh mesh = uniform_mesh(setup);
  const double cells =
      make_map(setup, mesh, wall_distance_sensor(setup, mesh)).mesh.effective_cells();
  EXPECT_GT(cells, 3600);
  EXPECT_LE(cells, 4000);
}

}  // namespace
}  // namespace knmesh::test
