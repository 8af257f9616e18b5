#include "run/bulk_flow.h"

#include <cmath>

#include "base/algebra.h"
#include "case/drive.h"
#include "case/walls.h"
#include "run/speeds.h"
#include "solver/fields.h"

namespace knmesh {

bool is_force_driven(const Case& setup) {
  if (setup.model.fluid() != Fluid::kIncompressible) return false;
  for (int axis = 0; axis < setup.dimension; ++axis) {
    if (!setup.force[axis].is_zero() && setup.faces[2 * axis].type == FaceType::kPeriodic)
      return true;
  }
  return false;
}

std::optional<double> permeability(const Case& setup, const Vec& mean_velocity) {
  const bool has_walls = !setup.bodies.empty() || faces_of(setup, FaceType::kWall).any();
  if (!has_walls || depends_on_time(setup.force) || top_wall_speed(setup) > 0) return {};
  // Across a closed axis the pressure takes the force up.
  Vec force = evaluate(setup.force, {});
  for (int axis = 0; axis < 3; ++axis) {
    if (setup.faces[2 * axis].type != FaceType::kPeriodic) force[axis] = 0;
  }
  return setup.viscosity * dot(mean_velocity, force) / dot(force, force);
}

void BulkFlow::after_step() {
  if (watches(solver_.steps()))
    earlier_ = norm(superficial_velocity(solver_, velocity_field(solver_)));
}

void BulkFlow::keep(Archive& archive) {
  if (archive.restoring() && !archive.has("bulk_flow")) return;
  archive.numbers("bulk_flow", earlier_);
}

void BulkFlow::sum_up(RunSummary& summary, bool /*finished*/) {
  const Vec now = superficial_velocity(solver_, velocity_field(solver_));
  summary.mean_velocity = statistics_.samples() == 0 || summary.converged
                              ? now
                              : superficial_velocity(solver_, statistics_.fields().front());
  if (earlier_ >= 0 && norm(now) > 0)
    summary.mean_velocity_change = std::abs(1 - earlier_ / norm(now));
}

}  // namespace knmesh
