#include "solver/coupling/fitted_transfer.h"

#include "base/parallel.h"

namespace knmesh {
namespace {

/// The terms for `point` from the states of `from` in the box of cells from `low` to `high`.
std::vector<FittedTransfer::Term> fit(const Bodies& bodies, const LevelPart& from, const Grid& grid,
                                      const Vec& point, Cell low, Cell high) {
  if (grid.dimension == 2) low[2] = high[2] = 0;
  const double far = 8 * grid.diagonal();
  std::vector<FittedTransfer::Term> terms;
  double total = 0;
  double total_distance = 0;
  // A cell that sees no state at all takes those behind a wall: any flow is better than none.
  for (const bool blind : {false, true}) {
    CellSet::box(low, shifted(high, {1, 1, 1})).for_each([&](const Cell& cell) {
      const Index state = from.state_of(grid.wrapped(cell));
      const Vec step = grid.centre(cell) - point;
      if (state == kAbsent || (!blind && bodies.separate(point, step))) return;
      const double weight = 1 / square(square(0.5 + dot(step, step) / square(grid.spacing)));
      terms.push_back({static_cast<std::uint32_t>(state), weight, weight});
      total += weight;
      total_distance += weight * bodies.distance(point + step, {0, far});
    });
    if (!terms.empty()) break;
  }
  const double distance = bodies.distance(point, {0, far});
  for (FittedTransfer::Term& term : terms) {
    term.weight /= total;
    // The cap is for a cell that sees only states on the wall itself.
    term.velocity_weight = term.weight * std::min(distance * total / total_distance, 3.0);
  }
  return terms;
}

template <typename Number, typename Fit>
FittedTransfer fit_all(const CellSet& cells, Number&& number, int dimension, Fit&& fit_cell) {
  const CellIndex index(cells);
  FittedTransfer transfer{dimension, std::vector<FittedTransfer::Row>(index.size())};
  parallel_for(index.size(), 256, [&](Index begin, Index end) {
    index.for_each(begin, end, [&](const Cell& cell) {
      transfer.rows[begin++] = {number(cell), fit_cell(cell)};
    });
  });
  return transfer;
}

}  // namespace

FittedTransfer fit_restriction(const Bodies& bodies, const LevelPart& coarse, const LevelPart& fine,
                               const Grid& coarse_grid) {
  const Grid fine_grid = coarse_grid.refined(1);
  return fit_all(
      coarse.fitted, [&](const Cell& cell) { return coarse.state_of(cell); }, coarse_grid.dimension,
      [&](const Cell& cell) {
        const Cell first = child_of(cell, 0);
        return fit(bodies, fine, fine_grid, coarse_grid.centre(cell), shifted(first, {-1, -1, -1}),
                   shifted(first, {2, 2, 2}));
      });
}

FittedTransfer fit_prolongation(const Bodies& bodies, const LevelPart& coarse,
                                const LevelPart& fine, const Grid& coarse_grid) {
  const Grid fine_grid = coarse_grid.refined(1);
  return fit_all(
      fine.fitted_ghosts.cells(), [&](const Cell& cell) { return fine.fitted_ghosts.find(cell); },
      coarse_grid.dimension,
      [&](const Cell& cell) {
        const Cell parent = parent_of(cell);
        return fit(bodies, coarse, coarse_grid, fine_grid.centre(cell),
                   shifted(parent, {-1, -1, -1}), shifted(parent, {1, 1, 1}));
      });
}

}  // namespace knmesh
