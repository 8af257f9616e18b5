#include "gridstudy/problem.h"

#include <fmt/ranges.h>

#include "base/error.h"
#include "base/fingerprint.h"
#include "base/text.h"
#include "case/body_sizes.h"
#include "case/drive.h"
#include "case/grids.h"
#include "case/patches.h"
#include "case/sharp_edges.h"
#include "checks/checks.h"
#include "gridstudy/first_order.h"
#include "gridstudy/tunnel.h"
#include "io/case/stored_choices.h"
#include "settings/lattice_velocity.h"
#include "settings/model.h"
#include "settings/references.h"
#include "settings/run_length.h"
#include "solver/solver.h"

namespace knmesh {
namespace {

double fingerprint_of(const Problem& problem, bool is_unbounded) {
  Fingerprint print;
  print.add(unmarked_text(problem.setup));
  for (const Body& body : problem.setup.bodies) {
    if (!body.surface) continue;
    print.add(body.surface->vertices);
    print.add(body.surface->facets);
    // Ports find their patches by name.
    if (problem.setup.ports.empty() || body.patch_count() == 1) continue;
    for (const std::string& name : body.surface->patches) print.add(name + '\n');
  }
  if (is_cyclic(problem.setup)) print.add(std::string("cycles"));
  if (is_unbounded) print.add(std::string("unbounded"));
  for (const Goal& goal : problem.goals) {
    print.add(std::array{static_cast<int>(goal.kind), goal.of, static_cast<int>(problem.mesh)});
    // A stored study may have based the same coefficient on the frontal area.
    if (goal.is_of_body() &&
        area_kind(problem.setup, problem.setup.bodies[goal.of]) == AreaKind::kPlanform)
      print.add(std::string("planform"));
  }
  return print.value();
}

/// A domain that knmesh has fitted to a closed vessel grows to whole reference lengths, so that it
/// allows any whole resolution. The added cells are solid, and cost nothing.
Overrides box_around_vessel(const Case& setup, const CaseSource& source) {
  const std::string text = changed_text(source.text, source.overrides);
  if (is_given("domain.size", text) || is_given("boundary", text)) return {};
  std::vector<double> size;
  std::vector<double> origin;
  for (int axis = 0; axis < setup.dimension; ++axis) {
    size.push_back(std::ceil(setup.size[axis] / setup.length - 1e-6) * setup.length);
    origin.push_back(setup.origin[axis] - (size.back() - setup.size[axis]) / 2);
  }
  return {fmt::format("domain.size=[{}]", fmt::join(size, ",")),
          fmt::format("domain.origin=[{}]", fmt::join(origin, ","))};
}

}  // namespace

void read_problem(Problem& problem, CaseSource source, std::string_view goals) {
  source.overrides = with_any_resolution(source.text, source.origin, source.overrides);
  problem.setup = source.parse();
  require_refinable(problem.setup);
  if (source.assumes_metres) warn(problem.warnings, unit_assumed(source.origin));
  problem.goals = choose_goals(problem.setup, goals);
  problem.areas = reference_areas(problem.setup);
  problem.has_lattice_velocity = !problem.setup.automatic.contains(kLatticeVelocityKey) &&
                                 !has_pressure_by_density(problem.setup);
  if (problem.mesh == MeshKind::kBoxes && problem.setup.mesh.boxes.empty())
    throw InputError("--mesh boxes needs a case with a [[mesh.box]]");
  // A floor at rest fixes the tunnel, because its boundary layer grows from the inlet.
  const FaceSet resting_walls =
      faces_of(problem.setup, FaceType::kWall) & ~moving_faces(problem.setup);
  const bool is_unbounded = source.part_size > 0 && problem.is_of_bodies() && resting_walls.none();
  problem.fingerprint = fingerprint_of(problem, is_unbounded);
  if (is_unbounded) {
    problem.part_size = source.part_size;
    problem.tunnel = tunnel_width(problem);
  }
  const Overrides wider = is_unbounded ? tunnel_settings(problem, problem.tunnel)
                                       : box_around_vessel(problem.setup, source);
  if (!wider.empty()) problem.setup = with_overrides(problem.setup, wider);
  for (const std::string& change : wider) problem.arguments += " --set " + shell_quoted(change);
}

Scales::Scales(const Problem& problem) {
  const Case& setup = problem.setup;
  is_external = std::ranges::all_of(problem.goals, [&](const Goal& goal) {
    return goal.is_of_body() && !setup.bodies[goal.of].solid.fluid_inside();
  });
  // The smallest of the goals' bodies needs the finest cells.
  const Body* subject = nullptr;
  for (const Goal& goal : problem.goals) {
    const Body* body = is_external ? &setup.bodies[goal.of] : nullptr;
    if (subject == nullptr || flow_scale(setup, *body) < flow_scale(setup, *subject))
      subject = body;
  }
  period = is_cyclic(setup) ? setup.period / setup.time_unit() : 0;
  is_transient = period == 0 && knmesh::is_transient(setup);
  is_turbulent = needs_les(setup, subject) ||
                 (setup.model.has_subgrid_model() && may_be_turbulent(setup, subject));
  is_through_flow = !is_external && !is_turbulent && has_stream(setup);
  keeps_lattice_velocity = !may_choose_lattice_velocity(setup);
  first = coarsest_mesh(setup, subject, is_turbulent);
  if (problem.tunnel > 0) first.base = tunnel_base(problem);
  const std::optional<double> unit = least_resolution(setup);
  if (!unit) refuse_domain_size();
  base_unit = *unit;
  time_scale = knmesh::time_scale(setup);
  lattice_velocity = keeps_lattice_velocity ? setup.model.lattice_velocity
                                            : safe_lattice_velocity(setup, is_external);
  const bool is_internal = !is_external || std::ranges::any_of(setup.bodies, [](const Body& body) {
    return body.solid.fluid_inside();
  });
  const bool has_staircase = std::ranges::any_of(
      setup.bodies, [](const Body& body) { return body.wall == WallMethod::kStaircase; });
  is_loss = is_through_flow && !is_transient && period == 0 && !has_staircase &&
            std::ranges::all_of(problem.goals, [](const Goal& goal) {
              return goal.is_loss() || goal.kind == GoalKind::kFlowRate;
            });
  edges = is_loss ? sharp_edges(setup) : sharp_edges(setup, 1);
  formal_order =
      (is_internal && !open_patches(setup).empty()) || has_staircase || !edges.empty() ? 1 : 2;
  port_error = problem.is_of_bodies() ? 0 : least_port_error(setup);
}

void refuse_domain_size() {
  throw InputError(
      "no cell size divides every side of the domain into whole cells; use rounder numbers in "
      "domain.size");
}

}  // namespace knmesh
