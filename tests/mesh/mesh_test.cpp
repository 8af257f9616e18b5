#include <gtest/gtest.h>

#include <random>
#include <set>

#include "mesh/balance.h"
#include "support/flows.h"

namespace knmesh::test {
namespace {

const Grid kGrid{3, {11, 6, 5}, {true, false, true}, 1};

CellSet random_set(std::mt19937& random, double density) {
  CellSet cells;
  CellSet::all(kGrid).for_each([&](const Cell& c) {
    if (std::bernoulli_distribution(density)(random)) cells.append({c[2], c[1], c[0], c[0] + 1});
  });
  return cells;
}

std::set<Cell> listed(const CellSet& cells) {
  std::set<Cell> result;
  cells.for_each([&](const Cell& cell) { result.insert(cell); });
  EXPECT_EQ(std::ssize(result), cells.size());
  return result;
}

std::set<Cell> where(const std::function<bool(const Cell&)>& holds) {
  std::set<Cell> result = listed(CellSet::all(kGrid));
  std::erase_if(result, std::not_fn(holds));
  return result;
}

TEST(CellSet, AlgebraAgreesWithPlainSets) {
  std::mt19937 random(7);
  for (const double density : {0.0, 0.1, 0.5, 0.9, 1.0}) {
    const CellSet a = random_set(random, density);
    const CellSet b = random_set(random, 0.6);
    const std::set<Cell> in_a = listed(a);
    const std::set<Cell> in_b = listed(b);
    EXPECT_EQ(listed(a | b),
              where([&](const Cell& c) { return in_a.contains(c) || in_b.contains(c); }));
    EXPECT_EQ(listed(a & b),
              where([&](const Cell& c) { return in_a.contains(c) && in_b.contains(c); }));
    EXPECT_EQ(listed(a - b),
              where([&](const Cell& c) { return in_a.contains(c) && !in_b.contains(c); }));
    EXPECT_EQ(parents(children(a, 3)), a);
    EXPECT_EQ(overlapping(a, kGrid, kGrid.refined(1)), children(a, 3));
  }
}

TEST(CellSet, DilationCrossesPeriodicFacesOnly) {
  std::mt19937 random(3);
  for (const int reach : {0, 1, 2, 3, 4, 5, 12}) {
    const CellSet cells = random_set(random, 0.01);
    const std::set<Cell> seeds = listed(cells);
    EXPECT_EQ(
        listed(dilated(cells, kGrid, reach)), where([&](const Cell& c) {
          return std::any_of(seeds.begin(), seeds.end(), [&](const Cell& s) {
            const Cell gap{std::abs(s[0] - c[0]), std::abs(s[1] - c[1]), std::abs(s[2] - c[2])};
            return std::max({std::min(gap[0], 11 - gap[0]), gap[1],
                             std::min(gap[2], 5 - gap[2])}) <= reach;
          });
        }));
  }
}

TEST(CellIndex, NumbersCellsInOrderAndFindsNoOthers) {
  std::mt19937 random(5);
  const CellIndex index(random_set(random, 0.15));
  Index next = 0;
  const std::set<Cell> members = listed(index.cells());
  CellSet::box({-2, -2, -2}, {13, 8, 7}).for_each([&](const Cell& cell) {
    const bool member = members.contains(cell);
    EXPECT_EQ(index.find(cell), member ? next : kAbsent);
    if (member) {
      EXPECT_EQ(index.cell(next++), cell);
    }
  });
  EXPECT_EQ(next, index.size());
}

TEST(Balance, AddsOnlyWhatIsNeededAndOnlyOnce) {
  const Grid base{2, {8, 8, 1}, {}, 1};
  Splits splits{CellSet(), CellSet(), CellSet::box({16, 16, 0}, {17, 17, 1})};
  EXPECT_FALSE(is_balanced(base, splits));
  balance(base, splits);
  EXPECT_TRUE(is_balanced(base, splits));
  EXPECT_EQ(splits[1], CellSet::box({7, 7, 0}, {10, 10, 1}));
  EXPECT_EQ(splits[0], CellSet::box({2, 2, 0}, {6, 6, 1}));
  Splits again = splits;
  balance(base, again);
  EXPECT_EQ(again, splits);
}

TEST(Mesh, ComesBackFromItsLeavesOnlyIfTheyTile) {
  const Mesh mesh = ragged_mesh(box_case("D2Q9", ""), 3, 4);
  std::vector<CellSet> leaves{mesh.leaves(0).cells(), mesh.leaves(1).cells(),
                              mesh.leaves(2).cells()};
  EXPECT_EQ(Mesh::from_leaves(mesh.grid(0), leaves).splits(), mesh.splits());
  leaves[2] = CellSet();
  expect_holds(input_error([&] { Mesh::from_leaves(mesh.grid(0), leaves); }), "do not fill");
  leaves[2] = CellSet::all(mesh.grid(2));
  expect_holds(input_error([&] { Mesh::from_leaves(mesh.grid(0), leaves); }), "overlap");
}

}  // namespace
}  // namespace knmesh::test
