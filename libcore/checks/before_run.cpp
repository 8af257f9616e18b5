#include "checks/checks.h"

#include <algorithm>

#include "case/drive.h"
#include "physics/fluids.h"
#include "physics/units.h"
#include "settings/model.h"

namespace knmesh {
namespace {

/// The shortest synthetic waves are twice the integral length, and need four cells.
Warnings check_inlet_turbulence(const Case& setup, const Mesh& mesh) {
  Warnings result;
  for (const OpenPatch& open : open_patches(setup)) {
    const InletTurbulence& turbulence =
        Patches::is_face(open.patch) ? setup.faces[open.patch].turbulence
                                     : setup.ports[open.patch - Patches::kFirstPort].turbulence;
    if (turbulence.intensity == 0) continue;
    const double spacing =
        mesh.grid(mesh.leaf_at(open.centre + 1e-3 * setup.length * open.normal).level).spacing;
    if (turbulence.length >= 1.999 * spacing) continue;
    warn(result,
         {codes::kInletTurbulence,
          "the turbulence_length of '{}' is only {:.2g} cells, so the inflow turbulence will decay "
          "at once; raise it to {:.3g}, or refine the mesh at and downstream of that inlet",
          open.name, turbulence.length / spacing, 2 * spacing});
  }
  return result;
}

}  // namespace

double wall_mach_number(const Case& setup) {
  const double top = top_wall_speed(setup);
  if (top == 0 && has_stream(setup)) return 0;
  return mach_number(setup.model) * std::max(top / setup.velocity, 1.0);
}

Warnings check_real_mach_number(const Case& setup, double speed) {
  // The density at a stagnation point is then 4.6% above the stream's.
  constexpr double kMostMachNumber = 0.3;
  if (!setup.named_fluid) return {};
  if (speed == 0) speed = std::max(top_wall_speed(setup), setup.velocity);
  const double mach = speed / kNamedFluids[*setup.named_fluid].speed_of_sound;
  if (mach <= kMostMachNumber) return {};
  return {{codes::kCompressibleFlow,
           "{:.3g} m/s is Mach {:.2f} in {}, so the real flow is compressible. knmesh computes an "
           "incompressible flow, and no error bar includes the difference",
           speed, mach, kNamedFluidNames[*setup.named_fluid]}};
}

Warnings check_before_run(const Case& setup, const Mesh& mesh) {
  if (setup.model.fluid() != Fluid::kIncompressible) return {};
  const Grid& grid = mesh.grid(mesh.finest_used_level());
  const LatticeUnits finest(setup, grid.spacing);
  const double cell_reynolds = setup.velocity * finest.spacing / setup.viscosity;
  const double mach = wall_mach_number(setup);
  Warnings result = check_thin_parts(setup, grid);
  append(result, check_real_mach_number(setup));
  append(result, check_surfaces(setup.bodies));
  append(result, check_narrow_gaps(setup, grid));
  for (const Body& body : setup.bodies) {
    const double fraction = body.motion.moves() ? normal_motion_fraction(setup, body) : 0;
    if (fraction < 0.1) continue;
    warn(result, {codes::kMotionThroughSurface,
                  "{:.0f}% of the motion given to '{}' is normal to its surface, and is ignored: "
                  "bodies do not move, so a surface can only have a tangential velocity",
                  100 * fraction, body.name});
  }
  if (mach > kMostWallMachNumber) {
    warn(result, {codes::kMachNumber,
                  "the Mach number reaches {:.3g}, and above 0.3 the compressibility error is "
                  "large; lower model.lattice_velocity or raise flow.velocity",
                  mach});
  }
  if (finest.relaxation_time > 2 && setup.model.collision != Collision::kTrt) {
    warn(result, {codes::kRelaxationTime,
                  "the relaxation time reaches {:.3g}, and above 2 the fluid slips along walls; "
                  "lower model.lattice_velocity",
                  finest.relaxation_time});
  }
  if (setup.model.is_refined && setup.model.automatic && top_wall_speed(setup) == 0 &&
      has_stream(setup) && is_slow_flow(setup, mesh.grid(0).spacing, mesh.levels()) &&
      cell_reynolds < 1 &&
      (finest.relaxation_time < kLeastExactTime || setup.model.collision != Collision::kTrt)) {
    warn(result, {codes::kRelaxationTime,
                  "the relaxation time {:.4f} on level 0 is so near 1/2 that the effective wall "
                  "position of this slow flow is inexact on a refined mesh; raise "
                  "model.lattice_velocity until the relaxation time is at least 0.55",
                  LatticeUnits(setup, mesh.grid(0).spacing).relaxation_time});
  }
  // The Smagorinsky model keeps BGK stable, but does not stop oscillations at level interfaces.
  if (!setup.model.is_robust() && cell_reynolds > kMostCellReynolds &&
      (setup.model.smagorinsky == 0 || mesh.finest_used_level() > 0)) {
    warn(result,
         {codes::kCellReynolds,
          "the relaxation time {:.5f} is near 1/2: at a cell Reynolds number of {:.3g}, {} is "
          "likely to be noisy or to diverge; use more cells or model.collision = \"regularised\"",
          finest.relaxation_time, cell_reynolds,
          setup.model.collision == Collision::kBgk ? "BGK" : "TRT"});
  } else if (!setup.model.has_subgrid_model() && cell_reynolds > 100) {
    warn(result, {codes::kCellReynolds,
                  "the relaxation time {:.5f} is near 1/2: at a cell Reynolds number of {:.3g}, "
                  "the smallest eddies are damped by numerical dissipation rather than by "
                  "viscosity; use more cells or model.turbulence = \"les\"",
                  finest.relaxation_time, cell_reynolds});
  }
  append(result, check_boundary_layer(setup, finest.spacing));
  append(result, check_inlet_turbulence(setup, mesh));
  append(result, check_blockage(setup));
  return result;
}

}  // namespace knmesh
