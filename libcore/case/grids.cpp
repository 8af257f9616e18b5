#include "case/grids.h"

#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

#include "base/error.h"
#include "base/parallel.h"
#include "case/pockets.h"
#include "mesh/voxels.h"

namespace knmesh {
namespace {

constexpr double kMostCellsAcross = 1 << 24;

}  // namespace

std::optional<Cell> whole_cells(const FlowDomain& setup, double resolution) {
  Cell cells{1, 1, 1};
  for (int axis = 0; axis < setup.dimension; ++axis) {
    const double exact = setup.size[axis] / setup.length * resolution;
    const double whole = std::round(exact);
    // The slack admits a size such as 6.28319 for 2 pi.
    const double slack = std::min(1e-5 * exact, 0.01);
    if (whole < 1 || whole > kMostCellsAcross || std::abs(exact - whole) > slack) return {};
    cells[axis] = static_cast<int>(whole);
  }
  return cells;
}

std::optional<double> least_resolution(const FlowDomain& setup) {
  constexpr int kMostTried = 10'000;
  const double shortest = std::ranges::min(std::span(setup.size).first(setup.dimension));
  for (int cells = 1; cells <= kMostTried; ++cells) {
    const double resolution = cells * setup.length / shortest;
    if (whole_cells(setup, resolution)) return resolution;
  }
  return {};
}

Cell cells_across(const FlowDomain& setup, double resolution, std::string_view key) {
  if (const std::optional<Cell> cells = whole_cells(setup, resolution)) return *cells;
  std::vector<double> exact(setup.dimension);
  for (int axis = 0; axis < setup.dimension; ++axis) {
    exact[axis] = setup.size[axis] / setup.length * resolution;
  }
  const std::string given =
      fmt::format("{} = {:g} gives {:g} cells", key, resolution, fmt::join(exact, " x "));
  if (*std::max_element(exact.begin(), exact.end()) > kMostCellsAcross) {
    throw InputError("{}; the limit is {:.0f} along an axis", given, kMostCellsAcross);
  }
  for (int distance = 0; distance <= 1000; ++distance) {
    for (const double other :
         {std::ceil(resolution) + distance, std::floor(resolution) - distance}) {
      if (whole_cells(setup, other)) {
        throw InputError("{}, but the cell counts must be whole numbers; {:g} would fit", given,
                         other);
      }
    }
  }
  throw InputError("{}, but the cell counts must be whole numbers; adjust domain.size", given);
}

Grid make_grid(const FlowDomain& setup, double resolution, std::string_view key) {
  Grid grid;
  grid.dimension = setup.dimension;
  grid.cells = cells_across(setup, resolution, key);
  grid.spacing = setup.length / resolution;
  grid.periodic = setup.domain().periodic;
  grid.origin = setup.origin;
  return grid;
}

bool covers(const Grid& grid, const FlowDomain& setup) {
  if (grid.dimension != setup.dimension || grid.periodic != setup.domain().periodic ||
      grid.origin != setup.origin)
    return false;
  return whole_cells(setup, setup.length / grid.spacing) == grid.cells;
}

Mesh uniform_mesh(const Case& setup) {
  return without_pockets(setup, Voxeliser(setup.bodies, make_grid(setup, setup.resolution)).mesh());
}

double fluid_fraction(const Case& setup, int rows) {
  std::vector<double> lengths(rows);
  parallel_each(setup.bodies.empty() ? 0 : rows, [&](Index row) {
    // A Fibonacci lattice spreads the lines evenly, and no two share a coordinate.
    const double place = static_cast<double>(row) + 0.5;
    const double y = place / rows * setup.size[1];
    const double z = std::fmod(place * std::numbers::phi, 1.0) * setup.size[2];
    std::vector<Interval> solid;
    for (const int body : setup.bodies.that_may_fill({{0, y, z}, {setup.size[0], y, z}}))
      std::ranges::copy(setup.bodies[body].solid.row(y, z), std::back_inserter(solid));
    std::ranges::sort(solid, {}, &Interval::low);
    double end = 0;
    for (const Interval& range : solid) {
      const double begin = std::max(range.low, end);
      end = std::clamp(range.high, end, setup.size[0]);
      lengths[row] += std::max(end - begin, 0.0);
    }
  });
  return 1 - std::accumulate(lengths.begin(), lengths.end(), 0.0) / rows / setup.size[0];
}

}  // namespace knmesh
