#include "solver/fields.h"

#include <mutex>

#include "mesh/integral.h"

namespace knmesh {

LazyField velocity_field(const Solver& solver) {
  const int dimension = solver.mesh().dimension();
  return {"velocity", dimension, [&solver, dimension](Index begin, Index end, double* rows) {
            const double unit = solver.units().velocity;
            FlowBatch batch;
            solver.read(begin, end, batch);
            for (Index i = 0; i < end - begin; ++i) {
              for (int a = 0; a < dimension; ++a) *rows++ = unit * batch.velocity[a][i];
            }
          }};
}

void to_total_pressure(const Solver& solver, const ReferencePressure& reference, Index begin,
                       Index end, Column& pressures) {
  const double unit = solver.units().pressure;
  for (Index i = 0; i < end - begin; ++i) pressures[i] = reference.level + unit * pressures[i];
  if (reference.gradient == Vec{}) return;
  solver.own().for_each_leaf(begin, end, [&](const Mesh::Leaf& leaf) {
    pressures[leaf.index - begin] +=
        dot(reference.gradient, solver.own().centre(leaf) - reference.point);
  });
}

LazyField pressure_field(const Solver& solver) {
  return {"pressure", 1,
          [&solver, reference = solver.reference_pressure()](Index begin, Index end, double* rows) {
            FlowBatch batch;
            solver.read(begin, end, batch);
            to_total_pressure(solver, reference, begin, end, batch.pressure);
            std::copy_n(batch.pressure.begin(), end - begin, rows);
          }};
}

LazyField density_field(const Solver& solver) {
  return {"density", 1, [&solver](Index begin, Index end, double* rows) {
            FlowBatch batch;
            solver.read(begin, end, batch);
            for (Index i = 0; i < end - begin; ++i) rows[i] = 1 + batch.excess[i];
          }};
}

LazyField population_field(const Solver& solver) {
  const int count = populations_per_cell(solver.setup().model);
  return {"populations", count, [&solver, count](Index begin, Index end, double* rows) {
            PopulationBatch& batch = scratch_populations();
            solver.read(begin, end, batch);
            for (Index i = 0; i < end - begin; ++i) {
              for (int q = 0; q < count; ++q) *rows++ = batch[q][i];
            }
          }};
}

double peak_mach_number(const Solver& solver) {
  double top = 0;
  std::mutex mutex;
  parallel_chunks(solver.own().cells(), [&](Index begin, Index end) {
    FlowBatch flow;
    solver.read(begin, end, flow);
    const auto& [x, y, z] = flow.velocity;
    double most = 0;
    for (Index i = 0; i < end - begin; ++i)
      most = std::max(most, square(x[i]) + square(y[i]) + square(z[i]));
    const std::scoped_lock lock(mutex);
    top = std::max(top, most);
  });
  return std::sqrt(ranks::greatest(top) / kSoundSpeedSquared);
}

Vec superficial_velocity(const Solver& solver, const LazyField& velocity) {
  const double unit = solver.units().velocity;
  const int width = velocity.components;
  const Vec sum = integrate_all<3, 3>(solver.own(), [&](Index begin, Index end, auto& columns) {
    std::array<double, 3 * kChunk> rows;
    velocity.fill(begin, end, rows.data());
    for (int a = 0; a < 3; ++a) {
      for (Index i = 0; i < end - begin; ++i)
        columns[a][i] = a < width ? rows[i * width + a] / unit : 0;
    }
  });
  return unit / solver.mesh().grid(0).cell_count() * sum;
}

}  // namespace knmesh
