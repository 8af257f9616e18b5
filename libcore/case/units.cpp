#include "case/units.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <vector>

#include "base/error.h"
#include "case/case.h"

namespace knmesh {
namespace {

constexpr double kMostCellsAcross = 1 << 24;

}  // namespace

LatticeUnits::LatticeUnits(const Case& setup, double cell_size)
    : spacing(cell_size),
      velocity(setup.velocity / setup.model.lattice_velocity),
      time_step(spacing / velocity),
      pressure(kSoundSpeedSquared * square(velocity) * setup.density),
      relaxation_time(0.5 + setup.viscosity / (kSoundSpeedSquared * velocity * spacing)) {}

double mach_number(const Model& model) {
  return model.lattice_velocity / std::sqrt(kSoundSpeedSquared);
}

std::optional<Cell> whole_cells(const Case& setup, double resolution) {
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

std::optional<double> least_resolution(const Case& setup) {
  constexpr int kMostTried = 10'000;
  const double shortest = std::ranges::min(std::span(setup.size).first(setup.dimension));
  for (int cells = 1; cells <= kMostTried; ++cells) {
    const double resolution = cells * setup.length / shortest;
    if (whole_cells(setup, resolution)) return resolution;
  }
  return {};
}

Cell cells_across(const Case& setup, double resolution, std::string_view key) {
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

}  // namespace knmesh
