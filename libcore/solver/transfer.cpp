#include "solver/transfer.h"

#include <algorithm>

#include "mesh/difference.h"

namespace knmesh {
namespace {

/// Chooses the differences around one border cell, from the neighbours that have a state.
class StencilBuilder {
 public:
  StencilBuilder(const LevelCells& cells, const Grid& grid, const Cell& parent,
                 std::vector<std::uint32_t>& sources)
      : cells_(cells), grid_(grid), parent_(parent), sources_(sources) {}

  /// Appends the cell's sources.
  Prolongation::Weights build() {
    Prolongation::Weights weights{};
    take(std::array<Cell, 1>{});
    for (int a = 0; a < grid_.dimension; ++a) weights.slope[a] = slope(a);
    for (int b = 1; b < grid_.dimension; ++b) {
      for (int a = 0; a < b; ++a) weights.cross[a + b - 1] = cross(a, b);
    }
    return weights;
  }

 private:
  /// Appends the states at these steps from the parent, if they all exist.
  template <std::size_t N>
  bool take(const std::array<Cell, N>& steps) {
    std::array<Index, N> states{};
    for (std::size_t k = 0; k < N; ++k) {
      states[k] = cells_.state_of(grid_.wrapped(shifted(parent_, steps[k])));
      if (states[k] == kAbsent) return false;
    }
    for (const Index state : states) sources_.push_back(static_cast<std::uint32_t>(state));
    return true;
  }

  std::array<float, 2> slope(int axis) {
    for (const Difference& difference : kDifferences) {
      if (take(std::array{along(axis, difference.steps[0]), along(axis, difference.steps[1])})) {
        return {static_cast<float>(difference.weights[0] / 4),
                static_cast<float>(difference.weights[1] / 4)};
      }
    }
    return {};
  }

  float cross(int a, int b) {
    constexpr std::array<std::array<int, 2>, 3> kSides{{{-1, 1}, {0, 1}, {-1, 0}}};
    for (const std::array<int, 2>& first : kSides) {
      for (const std::array<int, 2>& second : kSides) {
        std::array<Cell, 4> corners{};
        for (int k = 0; k < 4; ++k)
          corners[k] = shifted(along(a, first[k % 2]), along(b, second[k / 2]));
        if (take(corners))
          return 1 / static_cast<float>(16 * (first[1] - first[0]) * (second[1] - second[0]));
      }
    }
    take(std::array<Cell, 4>{});
    return 0;
  }

  const LevelCells& cells_;
  const Grid& grid_;
  Cell parent_;
  std::vector<std::uint32_t>& sources_;
};

}  // namespace

std::vector<std::uint32_t> make_restriction(const LevelCells& coarse, const LevelCells& fine,
                                            const Grid& coarse_grid) {
  std::vector<std::uint32_t> sources;
  sources.reserve(coarse.covered.size() * coarse_grid.children());
  coarse.covered.cells().for_each([&](const Cell& cell) {
    for (int which = 0; which < coarse_grid.children(); ++which) {
      // Where a child is solid any state will do, since a fitted transfer follows.
      sources.push_back(
          static_cast<std::uint32_t>(std::max<Index>(fine.state_of(child_of(cell, which)), 0)));
    }
  });
  return sources;
}

Prolongation make_prolongation(const LevelCells& coarse, const LevelCells& fine,
                               const Grid& coarse_grid) {
  const CellIndex ghosts(fine.ghosts);
  Prolongation result;
  result.targets.reserve(ghosts.size() / 2);
  result.sources.reserve(coarse.border.size() * Prolongation::width(coarse_grid.dimension));
  coarse.border.cells().for_each([&](const Cell& parent) {
    const Prolongation::Weights weights =
        StencilBuilder(coarse, coarse_grid, parent, result.sources).build();
    const auto known = std::find(result.weights.begin(), result.weights.end(), weights);
    result.kinds.push_back(static_cast<std::uint16_t>(known - result.weights.begin()));
    if (known == result.weights.end()) result.weights.push_back(weights);
    for (int which = 0; which < coarse_grid.children(); which += 2) {
      result.targets.push_back(static_cast<std::uint32_t>(ghosts.find(child_of(parent, which))));
    }
  });
  return result;
}

}  // namespace knmesh
