#include "base/memory.h"
#include "base/ranks.h"
#include "common/case_input.h"
#include "common/report.h"
#include "common/run_command.h"
#include "mesh/voxels.h"
#include "run/initial.h"

using namespace knmesh;

namespace {

/// Refuses a run that is far too large before its mesh is made, since even that may not fit.
void require_room(const Case& setup, bool dry) {
  const Grid grid = make_grid(setup, setup.resolution);
  const double rows = 3 * sizeof(Span) * grid.cell_count() / grid.cells[0];
  // The share of the fluid is from a sample, which may make it too large.
  const double cells =
      setup.bodies.empty() ? grid.cell_count() : fluid_share(setup, grid) * grid.cell_count() / 1.2;
  const double populations =
      ranks::share_on_machine() * cells * populations_per_cell(setup.model) * sizeof(float);
  require_memory(dry ? rows : std::max(rows, populations), "this run");
}

}  // namespace

int main(int argc, char** argv) {
  Tool tool(
      "knmesh-coarse",
      "Run a case on a uniform grid, until time.end or until the flow is steady.\n"
      "The input is a case file (TOML) or a part (a geometry file: STL, OBJ, PLY or VTP, which\n"
      "may be gzipped). A part is placed in a wind tunnel, with the free stream along x.",
      "knmesh-coarse examples/cavity.toml -o coarse.h5 --set domain.resolution=64");
  const CaseInput input(tool);
  RunCommand command(tool, "The run file to write (.h5)");

  return tool.run(argc, argv, [&] {
    const CaseSource source = input.source({command.output()});
    const Case setup = source.parse();
    if (source.is_tunnel && setup.model.smagorinsky > 0 && setup.reynolds() > 1000)
      tool.note(
          "the wake is turbulent at this Reynolds number; --turbulence les predicts it better than "
          "the wind tunnel's default Smagorinsky model");
    note_repairs(tool, setup);
    require_room(setup, tool.is_dry());
    command.run({FileKind::kCoarse, setup, uniform_mesh(setup), {}, set_initial_flow});
    return kDone;
  });
}
