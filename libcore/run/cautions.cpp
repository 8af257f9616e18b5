#include "run/cautions.h"

#include <fmt/core.h>

#include <algorithm>

#include "case/drive.h"
#include "case/units.h"
#include "mesh/narrow_gaps.h"
#include "mesh/thin_parts.h"

namespace knmesh {

std::vector<std::string> cautions(const Case& setup, const Mesh& mesh) {
  if (setup.model.fluid() != Fluid::kIncompressible) return {};
  const LatticeUnits finest(setup, mesh.grid(mesh.finest_used_level()).spacing);
  const double cell_reynolds = setup.velocity * finest.spacing / setup.viscosity;
  const double mach =
      mach_number(setup.model) * std::max(top_wall_speed(setup) / setup.velocity, 1.0);
  std::vector<std::string> result = thin_parts(setup, mesh.grid(mesh.finest_used_level()));
  std::ranges::copy(doubts_about_bodies(setup.bodies), std::back_inserter(result));
  std::ranges::copy(narrow_gaps(setup, mesh.grid(mesh.finest_used_level())),
                    std::back_inserter(result));
  for (const Body& body : setup.bodies) {
    const double share = body.motion.moves() ? share_through_surface(setup, body) : 0;
    if (share < 0.1) continue;
    result.push_back(
        fmt::format("{:.0f}% of the motion given to '{}' goes through its surface, and is left "
                    "out: a body keeps its place, and its "
                    "surface can only slide along itself",
                    100 * share, body.name));
  }
  if (mach > 0.3) {
    result.push_back(
        fmt::format("the Mach number reaches {:.3g}, and above 0.3 its error is large; lower "
                    "model.lattice_velocity or raise flow.velocity",
                    mach));
  }
  if (finest.relaxation_time > 2) {
    result.push_back(
        fmt::format("the relaxation time reaches {:.3g}, and above 2 the fluid slips along walls; "
                    "lower model.lattice_velocity",
                    finest.relaxation_time));
  }
  // Smagorinsky's model keeps BGK from diverging, but not from ringing where levels meet.
  if (setup.model.collision == Collision::kBgk && cell_reynolds > 12 &&
      (setup.model.smagorinsky == 0 || mesh.finest_used_level() > 0)) {
    result.push_back(fmt::format(
        "the relaxation time {:.5f} is near 1/2: at a cell Reynolds number of {:.3g}, BGK is "
        "likely to be noisy or to diverge; use more cells or model.collision = \"regularised\"",
        finest.relaxation_time, cell_reynolds));
  } else if (setup.model.smagorinsky == 0 && cell_reynolds > 100) {
    result.push_back(fmt::format(
        "the relaxation time {:.5f} is near 1/2: at a cell Reynolds number of {:.3g}, the grid and "
        "not the viscosity damps the smallest eddies; use more cells or model.smagorinsky = 0.14",
        finest.relaxation_time, cell_reynolds));
  }
  return result;
}

}  // namespace knmesh
