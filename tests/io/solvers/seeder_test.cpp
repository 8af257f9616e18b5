// Reads the Lua file as Seeder would: a cell is split while it touches an object of a higher level.

#include <gtest/gtest.h>

#include <cmath>
#include <regex>
#include <sstream>

#include "io/solvers/solver_mesh.h"
#include "support/flows.h"
#include "support/workspace.h"

namespace knmesh::test {
namespace {

/// For each line that holds `word`, the numbers in it and in the `more` lines after it.
std::vector<std::vector<double>> numbers_at(const std::string& text, const std::string& word,
                                            int more) {
  std::vector<std::vector<double>> found;
  std::istringstream lines(text);
  for (std::string line; std::getline(lines, line);) {
    if (line.find(word) == std::string::npos) continue;
    std::string next;
    for (int k = 0; k < more && std::getline(lines, next); ++k) line += next;
    std::istringstream numbers(
        std::regex_replace(line, std::regex("'[^']*'|[A-Za-z_]{2,}|[^-0-9.e]"), " "));
    found.emplace_back(std::istream_iterator<double>(numbers), std::istream_iterator<double>());
  }
  return found;
}

TEST(Seeder, EachCellTouchesABoxOfItsOwnLevelAndNoneOfAHigherOne) {
  const Workspace work;
  const Case setup = box_case("D3Q27", "", {"domain.resolution=8", "domain.origin=[-3, 2, 0.5]"});
  const Mesh mesh = ragged_mesh(setup, 3, 2);
  write_seeder(work.path("seeder.lua"), setup, mesh);
  const std::string text = work.read("seeder.lua");
  const double least = numbers_at(text, "minlevel", 0).at(0).at(0);
  const std::vector<double> cube = numbers_at(text, "bounding_cube", 0).at(0);
  EXPECT_DOUBLE_EQ(cube[3] / std::exp2(least), 0.125);
  for (int axis = 0; axis < 3; ++axis) {
    // The domain lies on the cube's cells, with room for the boundaries around it.
    EXPECT_DOUBLE_EQ(setup.origin[axis] - cube[axis], 0.125);
    EXPECT_GE(cube[axis] + cube[3], setup.origin[axis] + 1.125);
  }
  EXPECT_EQ(numbers_at(text, "kind = 'boundary'", 0).size(), 6U);

  const auto boxes = numbers_at(text, "kind = 'refinement'", 1);
  Index faults = 0;
  mesh.for_each_leaf(0, mesh.cells(), [&](const Mesh::Leaf& leaf) {
    const Vec centre = setup.origin + mesh.centre(leaf);
    double level = least;
    for (const std::vector<double>& box : boxes) {
      bool touches = true;
      for (int axis = 0; axis < 3; ++axis) {
        const double half = box[4 + 4 * axis] / 2;
        touches = touches && std::abs(box[1 + axis] + half - centre[axis]) <=
                                 half + mesh.grid(leaf.level).spacing / 2;
      }
      if (touches) level = std::max(level, box[0]);
    }
    faults += level == least + leaf.level ? 0 : 1;
  });
  EXPECT_EQ(mesh.finest_used_level(), 2);
  EXPECT_EQ(faults, 0);
}

TEST(Seeder, BothPeriodicPlanesHaveTheSameLevels) {
  const Workspace work;
  const Case setup = box_case("D3Q27", "x", {"domain.resolution=8"});
  write_seeder(work.path("seeder.lua"), setup,
               mesh_where(setup, 2, [](const Vec& p) { return p[0] < 0.2 && p[1] < 0.3; }));
  const std::string text = work.read("seeder.lua");
  // The planes pass through the centres of the finest cells beyond the domain.
  const std::vector<double> planes = numbers_at(text, "attribute = { kind = 'periodic'", 1).at(0);
  for (const double x : {-1.0 / 32, 1 + 1.0 / 32}) {
    EXPECT_GT(std::ranges::count(planes, x), 0);
    const auto is_refined = [&](double y) {
      return std::ranges::any_of(numbers_at(text, "kind = 'refinement'", 1), [&](const auto& box) {
        return box[1] < x && x < box[1] + box[4] && box[2] < y && y < box[2] + box[8];
      });
    };
    EXPECT_TRUE(is_refined(0.1));
    EXPECT_FALSE(is_refined(0.6));
  }
}

}  // namespace
}  // namespace knmesh::test
