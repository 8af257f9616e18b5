#include "sensor/foreign.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "base/error.h"
#include "case/case_file.h"
#include "mesh/staircase.h"
#include "mesh/voxels.h"
#include "run/initial.h"
#include "sensor/differences.h"

namespace knmesh {
namespace {

Index row_of(const Cell& cell, const Grid& grid) {
  return cell[0] + Index{grid.cells[0]} * (cell[1] + Index{grid.cells[1]} * cell[2]);
}

/// For each of the case's velocities, its place among the others.
std::vector<int> order_of(const std::vector<Cell>& given, Lattice lattice) {
  std::vector<int> order;
  for (const Cell& velocity : velocities(lattice))
    order.push_back(static_cast<int>(std::ranges::find(given, velocity) - given.begin()));
  if (given.size() != order.size() || std::ranges::max(order) == std::ssize(given)) {
    throw InputError("the {} velocities of the populations are not those of {}; set model.lattice",
                     given.size(), name_of(lattice, kLatticeNames));
  }
  return order;
}

}  // namespace

Case with_solid(const Case& setup, const CellSet& outside) {
  const Mesh mesh = uniform_mesh(setup);
  const Grid& grid = mesh.grid(0);
  if ((mesh.leaves(0).cells() - outside).empty())
    throw InputError("no cell of the case's grid lies in the data's fluid");
  // Another mesh of the same body differs from it by slivers.
  if ((outside - dilated(mesh.solids(0).cells(), grid, 1)).empty()) return setup;
  const auto surface = std::make_shared<const Surface>(staircase(outside, grid));
  return parse_case(setup.text, setup.name, {"body.outside.file=outside"},
                    [&](int body, const std::vector<std::string>& /*files*/) {
                      return body < std::ssize(setup.bodies) ? setup.bodies[body].surface : surface;
                    });
}

CellSet cells_without(const Field& field, const Grid& grid) {
  CellSet cells;
  CellSet::all(grid).for_each([&](const Cell& cell) {
    if (std::isnan(field.at(row_of(cell, grid))))
      cells.append({cell[2], cell[1], cell[0], cell[0] + 1});
  });
  return cells;
}

Warnings doubts_about_velocity(const Case& setup, const Field& velocity) {
  const Mesh mesh = uniform_mesh(setup);
  const Grid& grid = mesh.grid(0);
  const auto at = [&](const Cell& cell) {
    Vec value{};
    for (int axis = 0; axis < grid.dimension; ++axis)
      value[axis] = velocity.at(row_of(cell, grid), axis);
    return value;
  };
  Bounds range;
  Index fluid = 0;
  mesh.leaves(0).cells().for_each([&](const Cell& cell) {
    if (std::isnan(at(cell)[0])) return;
    range.add(at(cell));
    ++fluid;
  });
  Index moving = 0;
  mesh.solids(0).cells().for_each(
      [&](const Cell& cell) { moving += norm(at(cell)) > 0.3 * setup.velocity ? 1 : 0; });

  Warnings warnings;
  if (fluid > 0 && norm(range.extent()) <= 1e-6 * norm(range.middle())) {
    warn(warnings, {WarningCode::kZeroSensor,
                    "the last velocity field is uniform, so it gives the sensors nothing to "
                    "find; it may be the initial condition of a run that has no results"});
  }
  if (4 * moving > std::min(mesh.solids(0).size(), fluid)) {
    warn(warnings, {WarningCode::kBodyMismatch,
                    "the data has moving fluid in {} of the {} cells that the case's bodies "
                    "make solid; check the bodies' positions and domain.origin",
                    moving, mesh.solids(0).size()});
  }
  return warnings;
}

Field on_leaves(const Field& field, const Mesh& mesh) {
  const auto fill = [&](Index begin, Index end, double* rows) {
    mesh.for_each_leaf(begin, end, [&](const Mesh::Leaf& leaf) {
      for (int c = 0; c < field.components; ++c) {
        const double value = field.at(row_of(leaf.cell, mesh.grid(0)), c);
        *rows++ = std::isnan(value) ? 0 : value;
      }
    });
  };
  return evaluated({field.name, field.components, fill}, mesh.cells());
}

void set_velocity(Solver& solver, const Field& velocity) {
  const Mesh& mesh = solver.mesh();
  const int dimension = mesh.dimension();
  const Field rows = on_leaves(velocity, mesh);
  std::array<std::vector<double>, 3> components;
  for (Index k = 0; k < std::ssize(rows.values); ++k)
    components[k % dimension].push_back(rows.values[k]);
  const Differences differences(mesh, solver.own());
  set_flow(solver, [&](const Vec& point) {
    const Index leaf = mesh.leaf_at(point).index;
    PointFlow here;
    Column slope;
    for (int a = 0; a < dimension; ++a) {
      here.velocity[a] = components[a][leaf];
      for (int b = 0; b < dimension; ++b) {
        differences.derivative(components[a], b, leaf, leaf + 1, slope);
        here.gradient[a][b] = slope[0];
      }
    }
    return here;
  });
}

void set_populations(Solver& solver, const ForeignPopulations& populations, const CellSet& solids) {
  const CellIndex resting(solids);
  const Mesh& mesh = solver.mesh();
  const Lattice lattice = solver.setup().model.lattice;
  const std::vector<int> order = order_of(populations.velocities, lattice);
  const Index count = std::ssize(order);
  const std::span<const double> weight = weights(lattice);
  parallel_chunks(mesh.cells(), [&](Index begin, Index end) {
    PopulationBatch& batch = scratch_populations();
    mesh.for_each_leaf(begin, end, [&](const Mesh::Leaf& leaf) {
      if (resting.find(leaf.cell) != kAbsent) {
        for (Index q = 0; q < count; ++q) batch[q][leaf.index - begin] = 0;
        return;
      }
      const std::span<const double> row =
          populations.values.subspan(row_of(leaf.cell, mesh.grid(0)) * count, count);
      const double density = std::accumulate(row.begin(), row.end(), 0.0);
      if (!std::isfinite(density) || density < 0.1) {
        throw InputError(
            "the populations at {} add up to {:g}; they must be whole, with their weights",
            solver.setup().place(mesh.centre(leaf)), density);
      }
      // Over their density, the usual populations have our equilibrium, though not their pressure.
      const double factor = populations.incompressible ? 1 : density;
      for (Index q = 0; q < count; ++q)
        batch[q][leaf.index - begin] = row[order[q]] / factor - weight[q];
    });
    solver.write(begin, end, batch);
  });
}

}  // namespace knmesh
