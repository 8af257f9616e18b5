#include "solver/transfer.h"

#include <algorithm>
#include <map>

namespace knmesh {
namespace {

/// Weights of the cells at some steps from a parent.
using Stencil = std::map<Cell, double>;

/// Which of the cells that a stencil could use have a state.
class Neighbourhood {
 public:
  static std::vector<Cell> candidates(int dimension) {
    std::vector<Cell> steps;
    for (int a = 0; a < dimension; ++a) {
      for (const int distance : {-2, -1, 1, 2}) steps.push_back(along(a, distance));
      for (int b = 0; b < a; ++b) {
        for (int k = 0; k < 4; ++k) {
          steps.push_back(shifted(along(a, k % 2 * 2 - 1), along(b, k / 2 * 2 - 1)));
        }
      }
    }
    return steps;
  }

  Neighbourhood(const std::vector<Cell>& steps, std::uint32_t present)
      : steps_(steps), present_(present) {}

  [[nodiscard]] Stencil slope(int axis) const {
    if (has(along(axis, -1)) && has(along(axis, 1))) {
      return {{along(axis, -1), -0.5}, {along(axis, 1), 0.5}};
    }
    for (const int side : {-1, 1}) {
      const Cell near = along(axis, side);
      const Cell far = along(axis, 2 * side);
      if (has(near) && has(far))
        return {{Cell{}, -1.5 * side}, {near, 2.0 * side}, {far, -0.5 * side}};
      if (has(near)) return {{Cell{}, -side}, {near, side}};
    }
    return {};
  }

  /// The mean of the cross differences over the quadrants that are whole.
  [[nodiscard]] Stencil cross_derivative(int a, int b) const {
    Stencil sum;
    int quadrants = 0;
    for (int k = 0; k < 4; ++k) {
      const Cell first = along(a, k % 2 * 2 - 1);
      const Cell second = along(b, k / 2 * 2 - 1);
      const Cell corner = shifted(first, second);
      if (!has(first) || !has(second) || !has(corner)) continue;
      const int sign = first[a] * second[b];
      sum[corner] += sign;
      sum[first] -= sign;
      sum[second] -= sign;
      sum[Cell{}] += sign;
      ++quadrants;
    }
    for (auto& [step, weight] : sum) weight /= quadrants;
    return sum;
  }

 private:
  [[nodiscard]] bool has(const Cell& step) const {
    return (present_ >> (std::find(steps_.begin(), steps_.end(), step) - steps_.begin()) & 1U) != 0;
  }

  const std::vector<Cell>& steps_;
  std::uint32_t present_;
};

/// All children's stencils have the same steps.
Stencil child_stencil(const Neighbourhood& around, int dimension, int which) {
  Stencil stencil{{Cell{}, 1.0}};
  const auto add = [&](const Stencil& term, double factor) {
    for (const auto& [step, weight] : term) stencil[step] += factor * weight;
  };
  const auto offset = [&](int axis) { return (which >> axis & 1) != 0 ? 0.25 : -0.25; };
  for (int a = 0; a < dimension; ++a) {
    add(around.slope(a), offset(a));
    for (int b = 0; b < a; ++b) add(around.cross_derivative(a, b), offset(a) * offset(b));
  }
  return stencil;
}

struct Pattern {
  std::vector<Cell> steps;
  /// The weights of child 0; those of the other children follow.
  std::uint32_t first_weight = 0;
};

Pattern add_pattern(const Neighbourhood& around, const Grid& grid, Transfer& transfer) {
  Pattern pattern{{}, static_cast<std::uint32_t>(transfer.weights.size())};
  for (int which = 0; which < grid.children(); ++which) {
    const std::size_t end = transfer.weights.size() + transfer.width;
    pattern.steps.clear();
    for (const auto& [step, weight] : child_stencil(around, grid.dimension, which)) {
      pattern.steps.push_back(step);
      transfer.weights.push_back(weight);
    }
    transfer.weights.resize(end, 0);
  }
  pattern.steps.resize(transfer.width, Cell{});
  return pattern;
}

}  // namespace

Transfer make_restriction(const LevelCells& coarse, const LevelCells& fine,
                          const Grid& coarse_grid) {
  Transfer transfer;
  transfer.width = coarse_grid.children();
  transfer.weights.assign(transfer.width, 1.0 / transfer.width);
  transfer.targets.reserve(coarse.covered.size());
  transfer.sources.reserve(coarse.covered.size() * transfer.width);
  coarse.covered.cells().for_each([&](const Cell& cell) {
    transfer.targets.push_back({static_cast<std::uint32_t>(transfer.sources.size()), 0});
    for (int which = 0; which < transfer.width; ++which) {
      transfer.sources.push_back(static_cast<std::uint32_t>(fine.state_of(child_of(cell, which))));
    }
  });
  return transfer;
}

Transfer make_prolongation(const LevelCells& coarse, const LevelCells& fine,
                           const Grid& coarse_grid) {
  Transfer transfer;
  transfer.width = prolongation_width(coarse_grid.dimension);
  transfer.sources.reserve(coarse.border.size() * transfer.width);
  const std::vector<Cell> candidates = Neighbourhood::candidates(coarse_grid.dimension);
  std::map<std::uint32_t, Pattern> patterns;
  std::vector<std::uint32_t> first_weights;

  coarse.border.cells().for_each([&](const Cell& parent) {
    const auto state_at = [&](const Cell& step) {
      return coarse.state_of(coarse_grid.wrapped(shifted(parent, step)));
    };
    std::uint32_t present = 0;
    for (std::size_t k = 0; k < candidates.size(); ++k) {
      if (state_at(candidates[k]) != kAbsent) present |= 1U << k;
    }
    const auto [entry, is_new] = patterns.try_emplace(present);
    if (is_new) entry->second = add_pattern({candidates, present}, coarse_grid, transfer);
    first_weights.push_back(entry->second.first_weight);
    for (const Cell& step : entry->second.steps) {
      transfer.sources.push_back(static_cast<std::uint32_t>(state_at(step)));
    }
  });

  transfer.targets.reserve(fine.ghosts.size());
  fine.ghosts.for_each([&](const Cell& ghost) {
    const Index parent = coarse.border.find(parent_of(ghost));
    transfer.targets.push_back({static_cast<std::uint32_t>(parent * transfer.width),
                                first_weights[parent] + which_child(ghost) * transfer.width});
  });
  return transfer;
}

}  // namespace knmesh
