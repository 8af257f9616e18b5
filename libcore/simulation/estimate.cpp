#include "simulation/estimate.h"

#include "run/speed_trial.h"
#include "sensor/sensors.h"

namespace knmesh {
namespace {

/// Of the output: its fields in the run's precision, and what a resumed run needs in double.
double disk_bytes(const Case& setup, const Mesh& mesh, bool sensing) {
  const int dimension = setup.dimension;
  const int densities = setup.model.fluid() == Fluid::kIncompressible ? 0 : 1;
  int fields = populations_per_cell(setup.model) + dimension + 1 + densities;
  int means = 0;
  int others = 0;
  if (sensing) {
    means = kFlowSensors + densities;
    others = 1;
  } else {
    means = setup.time.average_from ? 2 * dimension + 1 : 0;
    others = setup.time.steady ? dimension : 0;
  }
  fields += means;
  return static_cast<double>(mesh.cells()) *
         (fields * bytes_of(setup.model.precision) + 8 * (means + others));
}

}  // namespace

double job_bytes(const Job& job, const Mesh& mesh) {
  if (!job.is_sensing()) return run_bytes(job.setup, mesh);
  Case plain = job.setup;
  plain.time.steady = plain.time.average_from = std::nullopt;
  return run_bytes(plain, mesh) +
         static_cast<double>(SensorAverage::bytes_per_cell(plain) * mesh.cells());
}

JobEstimate estimate_job(const Job& job, std::optional<Index> most_steps) {
  const Case& setup = job.setup;
  const Mesh& mesh = job.mesh;
  const Index all_steps =
      steps_in(setup, mesh.grid(0), job.is_sensing() ? setup.time.average : setup.time.end);
  const Index steps = std::min(all_steps, most_steps.value_or(all_steps));
  const double updates =
      static_cast<double>(steps) * std::ldexp(mesh.effective_cells(), mesh.levels() - 1);
  const double mlups = expected_mlups(setup, mesh);
  return {steps,
          updates,
          mlups,
          1e-6 * updates / mlups,
          job_bytes(job, mesh),
          disk_bytes(setup, mesh, job.is_sensing())};
}

}  // namespace knmesh
