#include "solver/fields.h"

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

LazyField pressure_field(const Solver& solver) {
  return {"pressure", 1, [&solver](Index begin, Index end, double* rows) {
            const double unit = solver.units().pressure;
            FlowBatch batch;
            solver.read(begin, end, batch);
            for (Index i = 0; i < end - begin; ++i)
              rows[i] = solver.setup().pressure_datum + unit * batch.pressure[i];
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

}  // namespace knmesh
