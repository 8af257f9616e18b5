#include "gridstudy/trials.h"

#include <fmt/ranges.h>

#include <algorithm>

#include "gridstudy/error_bar.h"
#include "gridstudy/tunnel.h"

namespace knmesh {
namespace {

/// Whether the grid may move along an axis by less than `spacing`. It may not if a body ends at a
/// face, because a gap would open or close, nor may a plane of symmetry move.
bool may_shift(const Case& setup, int axis, double spacing) {
  if (setup.faces[2 * axis].is_symmetry || setup.faces[2 * axis + 1].is_symmetry) return false;
  return setup.domain().periodic[axis] || std::ranges::none_of(setup.bodies, [&](const Body& body) {
           const Bounds box = body.solid.shape().bounds();
           return std::min({std::abs(box.low[axis]), std::abs(box.high[axis]),
                            std::abs(box.low[axis] - setup.size[axis]),
                            std::abs(box.high[axis] - setup.size[axis])}) < spacing;
         });
}

/// Lattice links meet an edge at least once in every half cell, so a quarter of a cell to either
/// side takes each edge past one of them.
std::vector<Overrides> shifted_grids(const Case& setup, const MeshPlan& plan) {
  const double distance = setup.length / plan.resolution() / 4;
  Vec shift{};
  for (int axis = 0; axis < setup.dimension; ++axis)
    shift[axis] = may_shift(setup, axis, distance) ? distance : 0;
  if (setup.bodies.empty() || shift == Vec{}) return {};
  std::vector<Overrides> runs;
  for (const double side : {-1, 1}) {
    const Vec origin = setup.origin + side * shift;
    runs.push_back({fmt::format("domain.origin=[{}]",
                                fmt::join(std::span(origin).first(setup.dimension), ",")),
                    "probe=[]", "mesh={}"});
  }
  return runs;
}

/// A part of a coarse mesh's discretisation error depends on the time step, and passes for
/// compressibility. So that error is measured again until it is a small part of the tolerance, but
/// not while the mesh must be refined anyway and has the larger error.
bool needs_mach_trial(const Problem& problem, const StudyRecord& record) {
  const std::optional<double> error = measured_compressibility(record, record.last_mesh());
  if (!error) return true;
  if (*error <= problem.tolerance / 4 * record.meshes.back().scale) return false;
  const Answer answer = answer_at(record, record.last_mesh());
  return answer.has_error_bar &&
         answer.discretisation <= std::max(*error, record.allowed_error(answer));
}

/// The runs of a trial on a mesh, if that mesh needs one. `family` ends with the last mesh.
std::vector<Overrides> runs_of(TrialKind kind, int index, const std::vector<int>& family,
                               const Problem& problem, const StudyRecord& record) {
  const MeshPlan& plan = record.meshes[index].plan;
  const bool is_last = index == family.back();
  if (kind == TrialKind::kPosition) {
    // The first mesh waits for the second, which shows how long its trials must run.
    if (family.size() == 1 || (!is_last && family.size() > 2)) return {};
    // The bar allows about three standard deviations. Unless they exceed the tolerance, it is
    // cheaper to refine the mesh than to average over more positions.
    if (3 * position_scatter(record, family.back()) <
        problem.tolerance * record.meshes[index].scale)
      return {};
    return shifted_grids(problem.setup, plan);
  }
  if (!is_last) return {};
  if (kind == TrialKind::kDomain) {
    // In 2D, the far wake on a coarse mesh changes more with the tunnel than the real one does.
    if (family.size() > 1 || plan.tunnel == 0 || problem.setup.dimension == 2) return {};
    return {tunnel_settings(problem, 2 * plan.tunnel)};
  }
  if (!needs_mach_trial(problem, record)) return {};
  return {{fmt::format("model.lattice_velocity={}", plan.lattice_velocity / 2)}};
}

}  // namespace

std::optional<TrialPlan> next_trial(const Problem& problem, const StudyRecord& record,
                                    bool tries_velocity) {
  if (record.meshes.empty()) return {};
  const MeshRun& last = record.meshes.back();
  const std::vector<int> family = trusted_family(record, record.last_mesh());
  // Statistical error would hide what a trial measures.
  if (last.plan.family != record.family || last.is_cut_short ||
      last.stationarity.regime == Regime::kIrregular)
    return {};
  const std::vector<StudyRecord> goals = by_goal(record);
  for (const int index : family) {
    for (const TrialKind kind : {TrialKind::kDomain, TrialKind::kPosition, TrialKind::kMach}) {
      const bool is_done = std::ranges::any_of(record.trials, [&](const Trial& trial) {
        return trial.kind == kind && trial.mesh == index;
      });
      if (is_done || (kind == TrialKind::kMach && !tries_velocity)) continue;
      for (const StudyRecord& goal : goals) {
        std::vector<Overrides> runs = runs_of(kind, index, family, problem, goal);
        if (!runs.empty()) return TrialPlan{kind, index, std::move(runs)};
      }
    }
  }
  return {};
}

}  // namespace knmesh
