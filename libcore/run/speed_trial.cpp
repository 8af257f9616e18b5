#include "run/speed_trial.h"

#include <cmath>

#include "base/ranks.h"
#include "base/stopwatch.h"
#include "mesh/voxels.h"
#include "run/initial.h"

namespace knmesh {
namespace {

/// What a leaf costs beside one of a uniform periodic box.
constexpr double kRefinedCost = 2;
constexpr double kBodyCost = 1.5;

Case box_like(const Case& setup, double cells) {
  Case box;
  box.dimension = setup.dimension;
  box.model = setup.model;
  box.viscosity = 1e-3;
  box.resolution = std::max(std::round(std::pow(cells, 1.0 / setup.dimension)), 4.0);
  for (int axis = 0; axis < setup.dimension; ++axis) {
    box.size[axis] = 1;
    box.faces[2 * axis].type = box.faces[2 * axis + 1].type = FaceType::kPeriodic;
  }
  if (setup.model.fluid() == Fluid::kCompressible)
    box.initial.pressure.pressure = Formula(kGasTemperature / square(setup.model.lattice_velocity));
  return box;
}

}  // namespace

double expected_mlups(const Case& setup, const Mesh& mesh) {
  constexpr double kBytesPerRank = 2e8;
  constexpr double kSeconds = 0.25;
  const double most = ranks::count() * kBytesPerRank /
                      (populations_per_cell(setup.model) * bytes_of(setup.model.precision));
  const Case box = box_like(setup, std::min(mesh.effective_cells(), most));
  Solver solver(box, uniform_mesh(box));
  set_initial_flow(solver);
  const Stopwatch clock;
  double seconds = 0;
  while (seconds < kSeconds) {
    solver.step();
    solver.step();
    seconds = ranks::greatest(clock.seconds());
  }
  const double cost =
      (mesh.levels() > 1 ? kRefinedCost : 1) * (setup.bodies.empty() ? 1 : kBodyCost);
  return 1e-6 * static_cast<double>(solver.steps()) * solver.updates_per_step() / seconds / cost;
}

}  // namespace knmesh
