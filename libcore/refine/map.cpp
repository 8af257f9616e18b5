#include "refine/map.h"

#include <algorithm>
#include <stdexcept>

#include "case/grids.h"
#include "case/pockets.h"
#include "mesh/balance.h"
#include "refine/choice.h"
#include "refine/goal_weight.h"
#include "settings/resolution.h"

namespace knmesh {
namespace {

std::vector<Reason> find_reasons(const Mesh& mesh, const CandidateMesh& candidate,
                                 const LevelLimits& limits) {
  std::vector<Reason> reasons(mesh.cells(), Reason::kSensor);
  for (int level = 0; level < mesh.levels(); ++level) {
    const CellIndex& leaves = mesh.leaves(level);
    // A later mark replaces an earlier one.
    const auto mark = [&](const CellSet& cells, Reason reason) {
      const CellSet marked = cells & leaves.cells();
      for (const Span& span : marked.spans()) {
        const Index first = mesh.first_leaf(level) + leaves.find({span.begin, span.y, span.z});
        std::fill_n(reasons.begin() + first, span.end - span.begin, reason);
      }
    };
    if (level > 0) {
      mark(leaves.cells(), Reason::kBalance);
      mark(children(limits.box[level - 1], mesh.dimension()), Reason::kBox);
      mark(children(limits.wall[level - 1], mesh.dimension()), Reason::kWall);
      mark(children(candidate.sensed[level - 1], mesh.dimension()), Reason::kSensor);
    }
    if (level + 1 < mesh.levels()) mark(candidate.sensed[level] | limits.wall[level], Reason::kBox);
  }
  return reasons;
}

}  // namespace

RefinementMap make_map(const Case& setup, const Mesh& sensor_mesh, const Field& sensor,
                       const Field* velocity) {
  const Grid base = make_grid(setup, base_resolution(setup), "mesh.base");
  std::optional<Field> weighted;
  if (const MeshGoal goal = mesh_goal(setup); goal != MeshGoal::kNone)
    weighted = weighted_for_goal(sensor, setup, sensor_mesh, goal);
  const SensorFlags flags(sensor_mesh, weighted ? *weighted : sensor);
  WallLevels walls = choose_wall_levels(setup, base, sensor_mesh, velocity);
  const Mapper mapper(setup, base, walls);
  const CandidateMesh candidate = choose_candidate(setup, mapper, flags);
  if (!is_balanced(base, candidate.splits)) throw std::logic_error("the map is not balanced");
  Mesh mesh = without_pockets(setup, mapper.mesh(candidate.splits));
  std::vector<Reason> reasons = find_reasons(mesh, candidate, mapper.limits());
  return {std::move(mesh), candidate.rule, std::move(reasons), std::move(walls)};
}

}  // namespace knmesh
