#include "solver/footprint.h"

#include <numbers>

#include "case/wall_functions.h"
#include "mesh/balance.h"
#include "mesh/voxels.h"
#include "solver/coupling/transfer.h"
#include "solver/storage/kernels.h"
#include "solver/uniform/stepper.h"

namespace knmesh {
namespace {

/// Estimates the number of cells next to a body from a sample of the spans.
Index count_at_bodies(const Bodies& bodies, const Grid& grid, const CellSet& cells) {
  const double fraction = std::min(5000 / static_cast<double>(cells.spans().size() + 1), 1.0);
  CellSet sample;
  double turn = 0;
  for (const Span& span : cells.spans()) {
    // A golden-ratio sequence cannot alias with a periodic pattern of rows.
    turn = std::fmod(turn + std::numbers::phi, 1.0);
    if (turn < fraction) sample.append(span);
  }
  return std::llround(static_cast<double>(cells_at_bodies(bodies, grid, sample).size()) / fraction);
}

/// Each cell with a wall function has tables, sampling stencils, and a row in every checkpoint.
double wall_function_bytes(const Case& setup, const Grid& grid, const CellSet& cells,
                           Index near_bodies) {
  const double per_cell = grid.dimension == 3 ? 1000 : 650;
  const Index on_faces = (cells & face_layer(grid, modelled_faces(setup, grid.spacing), 1)).size();
  const bool on_bodies = std::ranges::any_of(setup.bodies, [&](const Body& body) {
    return uses_wall_function(setup, body, grid.spacing);
  });
  return per_cell * (1.3 * static_cast<double>(on_faces) +
                     (on_bodies ? 0.8 * static_cast<double>(near_bodies) : 0));
}

template <typename Real>
double level_bytes(const Case& setup, const Grid& grid, const LevelCells& cells) {
  const int dimension = grid.dimension;
  const Kernels<Real> kernels = select_kernels<Real>(setup.model);
  const Index q = population_count(setup.model.lattice);
  const Index stored = cells.stored.size();
  const Index states = cells.donors.size() + cells.covered.size();
  const Index values = q * array_stride<Real>(stored) + states * kernels.state_size +
                       (has_sponge(setup) || uses_wall_functions(setup, grid.spacing) ? stored : 0);
  // Each row of changing length splits a few packs, and some add a pattern of links.
  const Index breaks = std::ssize(cells.ghosts.spans()) + std::ssize(cells.covered.spans());
  const Index packs = 2 * stored / kernels.lanes + 2 * breaks;
  // These are the transfer tables, and the schedule's entry for each state.
  const Index places = cells.border.size() * Prolongation::width(dimension) +
                       (cells.covered.size() << dimension) + cells.ghosts.size() / 2 + states;
  // Each cell set has about as many spans as the stored set, and its heap memory outlasts set-up.
  constexpr Index kSets = 14;
  const std::size_t bytes = values * sizeof(Real) + packs * sizeof(Pack) +
                            breaks / 8 * q * sizeof(Link) + places * sizeof(std::uint32_t) +
                            kSets * cells.stored.spans().size() * sizeof(Span);
  // About a fifth of the links near a body are cut. They need the most memory during set-up.
  const Index near_bodies = count_at_bodies(setup.bodies, grid, cells.odd_cells);
  const FaceSet open = open_faces(setup) | node_inlets(setup);
  const Index on_faces = (cells.odd_cells & face_layer(grid, open, 1)).size();
  // A third of a covered cell's links cross an interface.
  return wall_function_bytes(setup, grid, cells.odd_cells, near_bodies) +
         static_cast<double>(bytes +
                             q * (24 * near_bodies + 20 * on_faces + 3 * cells.covered.size()));
}

}  // namespace

double wall_points(const Case& setup, const Mesh& mesh) {
  if (setup.model.fluid() != Fluid::kIncompressible) return 0;
  Index count = 0;
  for (int level = 0; level < mesh.levels(); ++level) {
    const CellSet& leaves = mesh.leaves(level).cells();
    const Grid& grid = mesh.grid(level);
    count += count_at_bodies(setup.bodies, grid, leaves) +
             (leaves & face_layer(grid, faces_of(setup, FaceType::kWall), 1)).size();
  }
  return static_cast<double>(count);
}

double solver_bytes(const Case& setup, const Mesh& mesh) {
  if (setup.model.fluid() != Fluid::kIncompressible)
    return uniform_stepper_bytes(setup, mesh.grid(0));
  const std::vector<LevelCells> cells = classify_cells(setup.bodies, mesh);
  const auto of_level =
      setup.model.precision == Precision::kFloat ? level_bytes<float> : level_bytes<double>;
  double bytes = 0;
  for (int level = 0; level < mesh.levels(); ++level)
    bytes += of_level(setup, mesh.grid(level), cells[level]);
  return bytes;
}

}  // namespace knmesh
