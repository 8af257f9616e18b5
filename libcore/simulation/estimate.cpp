#include "simulation/estimate.h"

#include <unistd.h>

#include <cerrno>
#include <cstring>

#include "base/error.h"
#include "base/memory.h"
#include "base/text.h"
#include "io/atomic_file.h"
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

/// Infinite if the file system does not say.
double free_bytes(const std::filesystem::path& output) {
  std::error_code error;
  const std::filesystem::space_info space =
      std::filesystem::space(output.empty() ? "." : resolved_output(output).parent_path(), error);
  if (error || space.capacity == 0) return kInfinity;
  // The superuser may take the blocks that are kept from others.
  return static_cast<double>(geteuid() == 0 ? space.free : space.available);
}

}  // namespace

std::optional<Warning> lack_of_disk_space(const Job& job, const Mesh& mesh,
                                          const std::filesystem::path& output) {
  // With room for the case, the mesh and the time series.
  double needed = 1.05 * disk_bytes(job.setup, mesh, job.is_sensing()) + 5e4;
  for (const Body& body : job.setup.bodies) {
    if (body.surface) needed += 32 * static_cast<double>(body.surface->facets.size());
  }
  const double free = free_bytes(output);
  if (needed <= free) return {};
  return Warning(WarningCode::kDiskSpace,
                 "there may be no space for the output: it needs about {}, and its disk has {} "
                 "free; make room, or choose another folder",
                 format_bytes(needed), format_bytes(free));
}

void require_disk_space(const Job& job, const Mesh& mesh, const std::filesystem::path& output) {
  const Model& model = job.setup.model;
  const double least =
      static_cast<double>(mesh.cells()) * populations_per_cell(model) * bytes_of(model.precision);
  const double free = free_bytes(output);
  if (least <= free) return;
  throw RunError(
      "cannot write {}: {}. It needs about {}, and there is no space for more than {}; the run was "
      "not started",
      output.string(), std::strerror(ENOSPC),
      format_bytes(disk_bytes(job.setup, mesh, job.is_sensing())), format_bytes(free));
}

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
