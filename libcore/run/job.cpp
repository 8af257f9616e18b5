#include "run/job.h"

#include "checks/checks.h"

namespace knmesh {

Job coarse_job(const Case& setup, const Mesh& mesh) {
  return {FileKind::kCoarse, setup, mesh, {}, set_initial_flow};
}

Job sensing_job(const Reader& run) {
  const auto start = [&run](Solver& solver) { run.restore(solver); };
  return {FileKind::kSensors, run.setup(), run.mesh(), {&run}, start};
}

Job refined_job(const Reader& map, const Reader* from) {
  Job job{FileKind::kRefined, map.setup(), map.mesh(), {&map}, set_initial_flow};
  if (from == nullptr) return job;
  from->require_run();
  require_refinable(from->setup());
  require_same_domain(map.setup(), from->setup(), from->name());
  job.warnings = check_velocity_scale(map.setup(), from->setup(), from->name());
  job.inputs.push_back(from);
  job.start = [from](Solver& solver) {
    set_flow(solver, warm_start(solver.setup(), from->stored_flow()));
  };
  return job;
}

}  // namespace knmesh
