#include "gridstudy/problem.h"

#include <fmt/ranges.h>

#include "base/error.h"
#include "base/fingerprint.h"
#include "base/text.h"
#include "case/drive.h"
#include "case/grids.h"
#include "case/patches.h"
#include "case/sharp_edges.h"
#include "gridstudy/first_order.h"
#include "gridstudy/tunnel.h"
#include "io/case/stored_choices.h"
#include "settings/lattice_velocity.h"
#include "settings/model.h"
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
  if (is_unbounded) print.add(std::string("unbounded"));
  print.add(std::array{static_cast<int>(problem.goal.kind), problem.goal.of,
                       static_cast<int>(problem.mesh)});
  return print.value();
}

/// Whether the user has left the tunnel to knmesh. A floor at rest fixes it too, because its
/// boundary layer grows from the inlet.
bool may_widen_tunnel(const Case& setup, const Overrides& typed) {
  const FaceSet resting_walls = faces_of(setup, FaceType::kWall) & ~moving_faces(setup);
  return resting_walls.none() &&
         std::ranges::none_of(std::array{"domain.size", "domain.origin", "boundary"},
                              [&](const char* key) { return is_overridden(key, typed); });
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

void read_problem(Problem& problem, CaseSource source, Overrides typed, std::string_view goal) {
  source.overrides = with_any_resolution(source.text, source.origin, source.overrides);
  problem.setup = source.parse();
  require_refinable(problem.setup);
  problem.goal = choose_goal(problem.setup, goal);
  problem.has_lattice_velocity = !problem.setup.automatic.contains(kLatticeVelocityKey) &&
                                 !has_pressure_by_density(problem.setup);
  if (problem.mesh == MeshKind::kBoxes && problem.setup.mesh.boxes.empty())
    throw InputError("--mesh boxes needs a case with a [[mesh.box]]");
  const bool is_unbounded =
      source.is_tunnel && problem.goal.is_of_body() && may_widen_tunnel(problem.setup, typed);
  problem.fingerprint = fingerprint_of(problem, is_unbounded);
  if (is_unbounded) problem.tunnel = tunnel_width(problem.setup, problem.tolerance);
  if (const Overrides wider = is_unbounded ? tunnel_settings(problem.setup, problem.tunnel)
                                           : box_around_vessel(problem.setup, source);
      !wider.empty()) {
    problem.setup = with_overrides(problem.setup, wider);
    typed.insert(typed.end(), wider.begin(), wider.end());
  }
  for (const std::string& change : typed) problem.arguments += " --set " + shell_quoted(change);
}

Scales::Scales(const Problem& problem) {
  const Case& setup = problem.setup;
  is_external = problem.goal.is_of_body() && !setup.bodies[problem.goal.of].solid.fluid_inside();
  const Body* subject = is_external ? &setup.bodies[problem.goal.of] : nullptr;
  is_transient = knmesh::is_transient(setup);
  is_turbulent = needs_les(setup, subject) ||
                 (setup.model.has_subgrid_model() && may_be_turbulent(setup, subject));
  is_through_flow = !is_external && !is_turbulent && has_stream(setup);
  keeps_lattice_velocity = !may_choose_lattice_velocity(setup);
  first = coarsest_mesh(setup, subject, is_turbulent);
  if (problem.tunnel > 0) first.base = tunnel_base(problem.tunnel);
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
  is_loss =
      is_through_flow && !is_transient && !has_staircase &&
      (problem.goal.kind == GoalKind::kPressureDrop || problem.goal.kind == GoalKind::kFlowRate);
  edges = is_loss ? sharp_edges(setup) : sharp_edges(setup, 1);
  formal_order =
      (is_internal && !open_patches(setup).empty()) || has_staircase || !edges.empty() ? 1 : 2;
  port_error = problem.goal.is_of_body() ? 0 : least_port_error(setup);
}

void refuse_domain_size() {
  throw InputError(
      "no cell size divides every side of the domain into whole cells; use rounder numbers in "
      "domain.size");
}

}  // namespace knmesh
