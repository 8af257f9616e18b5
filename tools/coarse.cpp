#include "case/grids.h"
#include "checks/checks.h"
#include "common/case_input.h"
#include "common/report.h"
#include "common/run_command.h"
#include "io/case/stored_choices.h"
#include "io/parts/part_file.h"
#include "settings/model.h"

using namespace knmesh;

int main(int argc, char** argv) {
  Tool tool(
      "knmesh-coarse",
      "Run a case on a uniform grid, until time.end or until the flow is steady.\n"
      "The input is a case file (TOML) or a part (a geometry file: STL, OBJ, PLY, VTP, STEP or an\n"
      "airfoil's .dat). A part is placed in a wind tunnel, with the free stream along x.",
      "knmesh-coarse examples/cavity.toml -o coarse.h5 --set domain.resolution=64");
  const CaseInput input(tool);
  RunCommand command(tool, "The run file to write (.h5)");

  return tool.run(argc, argv, [&] {
    const CaseSource source = input.source(guarded_reader({command.output()}));
    input.describe(source);
    Case setup = source.parse();
    if (needs_les(setup, nullptr)) {
      const Choice les{kTurbulenceKey, "les",
                       "since the flow is turbulent at this Reynolds number"};
      setup = with_choices(setup, {les});
      note_choices(tool, {les});
    }
    note_repairs(tool, setup);
    require_room_for_grid(setup, tool.is_dry());
    const Mesh mesh = uniform_mesh(setup);
    Job job = coarse_job(setup, mesh);
    job.generated_keys = source.generated_keys();
    command.run(std::move(job));
    return kDone;
  });
}
