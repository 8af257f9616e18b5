#include "settings/model.h"

#include "case/body_sizes.h"
#include "case/drive.h"
#include "settings/resolution.h"

namespace knmesh {

bool is_slow_flow(const Case& setup, double coarsest_spacing, int levels) {
  if (setup.model.smagorinsky > 0) return false;
  const double cell_reynolds = setup.velocity * coarsest_spacing / setup.viscosity * (1 - 1e-9);
  // If only a force or a pressure drives the flow, its speed depends on the exact wall position,
  // and flow.velocity is a guess that tends to be high. The limit is lower with an outlet, since
  // inflow through one is less stable.
  const bool has_given_speed =
      moving_faces(setup).any() || std::ranges::any_of(setup.ports, &Port::is_inlet) ||
      std::ranges::any_of(setup.bodies, [](const Body& body) { return body.motion.moves(); }) ||
      !is_zero(setup.initial.velocity);
  if (!has_given_speed && driving_speed(setup) > 0)
    return cell_reynolds <= (has_outlet(setup) ? 3 : 8);
  // Up to a relaxation time of 1, the regularised collision misplaces walls only slightly.
  const double finest_time =
      LatticeUnits(setup, std::ldexp(coarsest_spacing, 1 - levels)).relaxation_time;
  return cell_reynolds <= 2 && (setup.reynolds() < 5 || finest_time > 1);
}

void choose_collision(Case& setup, double coarsest_spacing, int levels) {
  Model& model = setup.model;
  model.is_refined = levels > 1;
  if (!model.automatic) return;
  const bool is_damped =
      levels == 1 || LatticeUnits(setup, coarsest_spacing).relaxation_time >= 0.51;
  // At a high cell Reynolds number, the regularised collision adds friction on a vessel's curved
  // wall: 14% with 16 cells across a pipe at Re = 330, against 3% with the cumulant collision.
  const bool is_fast_vessel =
      has_stream(setup) &&
      setup.velocity * std::ldexp(coarsest_spacing, 1 - levels) / setup.viscosity >
          kMostCellReynolds &&
      std::ranges::any_of(setup.bodies, [](const Body& body) { return body.solid.fluid_inside(); });
  if (is_damped && is_slow_flow(setup, coarsest_spacing, levels)) {
    model.collision = Collision::kTrt;
  } else if ((model.turbulence == Turbulence::kLes && model.lattice != Lattice::kD3Q19) ||
             (is_fast_vessel && model.lattice == Lattice::kD3Q27)) {
    model.collision = Collision::kCumulant;
  } else {
    model.collision = Collision::kRegularised;
  }
}

bool absorbs_sound(const Case& setup, int face) {
  if (setup.faces[face].type != FaceType::kSlip) return false;
  return setup.faces[face].absorbing.value_or(
      faces_of(setup, FaceType::kInlet).any() && faces_of(setup, FaceType::kOutlet).any() &&
      std::ranges::any_of(setup.bodies,
                          [](const Body& body) { return !body.solid.fluid_inside(); }));
}

bool may_be_turbulent(const Case& setup, const Body* subject) {
  constexpr double kTurbulentWake = 1000;
  constexpr double kTurbulentDuct = 2500;
  const double size = body_scale(setup, subject).value_or(setup.length);
  return setup.velocity * size / setup.viscosity >
         (has_body_in_stream(setup) ? kTurbulentWake : kTurbulentDuct);
}

bool may_shed_vortices(const Case& setup) {
  // A cylinder sheds from Re = 47 (Williamson 1996). One that spans a 3D domain does so too.
  constexpr double kOnset = 45;
  const double speed = std::max(setup.velocity, top_wall_speed(setup));
  return has_body_in_stream(setup) && !may_be_turbulent(setup, nullptr) &&
         speed * body_scale(setup, nullptr).value_or(0) / setup.viscosity > kOnset;
}

bool may_choose_turbulence(const Case& setup) {
  return setup.automatic.contains(kTurbulenceKey) && setup.model.automatic &&
         !setup.model.has_subgrid_model();
}

bool needs_les(const Case& setup, const Body* subject) {
  return may_choose_turbulence(setup) && setup.dimension == 3 && may_be_turbulent(setup, subject);
}

}  // namespace knmesh
