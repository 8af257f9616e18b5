#include "solver/coupling/fitted_transfer.h"

#include <utility>

#include "base/least_squares.h"
#include "base/parallel.h"
#include "mesh/balance.h"
#include "physics/units.h"

namespace knmesh {
namespace {

/// Gives the terms the weights of a polynomial of up to this degree, unless they would amplify
/// errors too much. `places` are those of the terms' cells, in cells from the target.
void raise_order(const std::vector<Vec>& places, int most_degree,
                 double FittedTransfer::Term::*weight, std::vector<FittedTransfer::Term>& terms) {
  constexpr double kMostAmplification = 2.5;
  for (int degree = most_degree; degree > 0; --degree) {
    const std::vector<FitWeight> found = fit_weights(places, degree);
    double amplification = 0;
    for (const FitWeight& one : found) amplification += std::abs(one.value);
    if (amplification > kMostAmplification) continue;
    for (std::size_t k = 0; k < terms.size(); ++k) terms[k].*weight = found[k].value;
    return;
  }
}

/// The cells that a transfer reads, and their distances from the wall.
struct Sources {
  Sources(const Case& setup, const LevelPart& part, const Grid& on, const CellSet& near)
      : from(part), grid(on), far(8 * on.diagonal()), distances(near.empty() ? 0 : part.states()) {
    const CellIndex cells(near);
    parallel_for(cells.size(), 256, [&](Index begin, Index end) {
      cells.for_each(begin, end, [&](const Cell& cell) {
        if (const Index state = from.state_of(cell); state != kAbsent)
          distances[state] = setup.wall_distance(grid.centre(cell), far);
      });
    });
  }

  const LevelPart& from;
  const Grid& grid;
  double far;
  /// By state.
  std::vector<double> distances;
};

/// The terms for `point` from the states in the box of cells from `low` to `high`.
std::vector<FittedTransfer::Term> fit(const Case& setup, const Sources& sources, const Vec& point,
                                      Cell low, Cell high) {
  const Grid& grid = sources.grid;
  if (grid.dimension == 2) low[2] = high[2] = 0;
  const double distance = setup.wall_distance(point, sources.far);
  std::vector<FittedTransfer::Term> terms;
  std::vector<Vec> places;
  double total = 0;
  double total_distance = 0;
  // A cell that sees no state at all uses those behind a wall, since it needs some value.
  for (const bool blind : {false, true}) {
    CellSet::box(low, shifted(high, {1, 1, 1})).for_each([&](const Cell& cell) {
      const Index state = sources.from.state_of(grid.wrapped(cell));
      const Vec step = grid.centre(cell) - point;
      if (state == kAbsent) return;
      // No wall can lie between two points whose free spheres overlap.
      const bool is_clear = blind || distance + sources.distances[state] > 1.001 * norm(step);
      if (!is_clear && setup.bodies.separate(point, step)) return;
      const double weight = 1 / square(square(0.5 + dot(step, step) / square(grid.spacing)));
      terms.push_back({static_cast<std::uint32_t>(state), weight, weight});
      if (!blind) places.push_back(1 / grid.spacing * step);
      total += weight;
      total_distance += weight * sources.distances[state];
    });
    if (!terms.empty()) break;
  }
  for (FittedTransfer::Term& term : terms) {
    term.weight /= total;
    // The cap is for a cell that sees only states on the wall itself.
    term.velocity_weight = term.weight * std::min(distance * total / total_distance, 3.0);
  }
  if (setup.model.collision == Collision::kTrt && std::ssize(places) > setup.dimension) {
    raise_order(places, 1, &FittedTransfer::Term::weight, terms);
    raise_order(places, 2, &FittedTransfer::Term::velocity_weight, terms);
  }
  return terms;
}

/// `cells` are those of `grid`.
template <typename Number, typename Fit>
FittedTransfer fit_all(const Case& setup, const CellSet& cells, Number&& number, const Grid& grid,
                       Fit&& fit_cell) {
  const CellIndex index(cells);
  FittedTransfer transfer{std::vector<FittedTransfer::Row>(index.size())};
  std::vector<std::vector<FittedTransfer::Term>> terms(index.size());
  parallel_for(index.size(), 256, [&](Index begin, Index end) {
    index.for_each(begin, end, [&](const Cell& cell) {
      transfer.rows[begin].target = number(cell);
      terms[begin++] = fit_cell(cell);
    });
  });
  for (Index row = 0; row < index.size(); ++row) {
    transfer.terms.insert(transfer.terms.end(), terms[row].begin(), terms[row].end());
    transfer.rows[row].end_term = std::ssize(transfer.terms);
  }
  if (std::ranges::none_of(setup.bodies, [](const Body& body) { return body.motion.moves(); }))
    return transfer;
  for (Index row = 0; row < index.size(); ++row) {
    const Vec point = grid.centre(index.cell(row));
    const Body& body = setup.bodies[setup.bodies.nearest(point)];
    double weight = 1;
    for (const FittedTransfer::Term& term : terms[row]) weight -= term.velocity_weight;
    if (body.motion.moves())
      transfer.sliding.push_back({row, &body, body.solid.nearest(point), weight});
  }
  return transfer;
}

}  // namespace

void FittedTransfer::follow_walls(const Case& setup, double time) {
  if (sliding.empty()) return;
  const bool ramping = std::exchange(ramp, setup.ramp(time)) != setup.ramp(time);
  const double unit = LatticeUnits(setup, setup.length).velocity;
  for (const auto& [row, body, on, weight] : sliding) {
    if (ramping || body->motion.changes())
      rows[row].from_wall =
          ramp * weight / unit * body->motion.sliding(on, setup.arm(*body, on.point), time);
  }
}

FittedTransfer fit_restriction(const Case& setup, const LevelPart& coarse, const LevelPart& fine,
                               const Grid& coarse_grid) {
  const Grid fine_grid = coarse_grid.refined(1);
  const Sources sources(setup, fine, fine_grid,
                        dilated(children(coarse.fitted, fine_grid.dimension), fine_grid, 1));
  return fit_all(
      setup, coarse.fitted, [&](const Cell& cell) { return coarse.state_of(cell); }, coarse_grid,
      [&](const Cell& cell) {
        const Cell first = child_of(cell, 0);
        return fit(setup, sources, coarse_grid.centre(cell), shifted(first, {-1, -1, -1}),
                   shifted(first, {2, 2, 2}));
      });
}

FittedTransfer fit_prolongation(const Case& setup, const LevelPart& coarse, const LevelPart& fine,
                                const Grid& coarse_grid) {
  const Grid fine_grid = coarse_grid.refined(1);
  const Sources sources(setup, coarse, coarse_grid,
                        dilated(parents(fine.fitted_ghosts.cells()), coarse_grid, 1));
  return fit_all(
      setup, fine.fitted_ghosts.cells(),
      [&](const Cell& cell) { return fine.fitted_ghosts.find(cell); }, fine_grid,
      [&](const Cell& cell) {
        const Cell parent = parent_of(cell);
        return fit(setup, sources, fine_grid.centre(cell), shifted(parent, {-1, -1, -1}),
                   shifted(parent, {1, 1, 1}));
      });
}

}  // namespace knmesh
