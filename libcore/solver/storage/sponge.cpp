#include "solver/storage/sponge.h"

#include "case/units.h"
#include "solver/storage/packs.h"

namespace knmesh {

double sponge_viscosity(const Case& setup, const Vec& point) {
  double added = 0;
  for (int number = 0; number < 6; ++number) {
    const Face& face = setup.faces[number];
    const int axis = number / 2;
    const double distance = number % 2 == 0 ? point[axis] : setup.size[axis] - point[axis];
    if (face.sponge == 0) continue;
    const double most =
        std::max(setup.velocity * setup.length / face.sponge_reynolds - setup.viscosity, 0.0);
    added = std::max(added, most * (1 - distance / face.sponge));
  }
  return added;
}

bool has_sponge(const Case& setup) {
  return std::any_of(setup.faces.begin(), setup.faces.end(),
                     [](const Face& face) { return face.sponge > 0; });
}

template <typename Real>
std::vector<Real> sponge_times(const Case& setup, const Grid& grid, const CellSet& cells) {
  if (!has_sponge(setup)) return {};
  const double per_viscosity =
      (LatticeUnits(setup, grid.spacing).relaxation_time - 0.5) / setup.viscosity;
  std::vector<Real> added;
  added.reserve(cells.size() + kMostLanes);
  cells.for_each([&](const Cell& cell) {
    added.push_back(static_cast<Real>(per_viscosity * sponge_viscosity(setup, grid.centre(cell))));
  });
  if (std::ranges::all_of(added, [](Real time) { return time == 0; })) return {};
  added.resize(added.size() + kMostLanes);
  return added;
}

template std::vector<float> sponge_times(const Case&, const Grid&, const CellSet&);
template std::vector<double> sponge_times(const Case&, const Grid&, const CellSet&);

}  // namespace knmesh
