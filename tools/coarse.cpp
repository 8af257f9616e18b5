#include "base/memory.h"
#include "common/simulation.h"
#include "solver/initial.h"

using namespace knmesh;

int main(int argc, char** argv) {
  Tool tool("knmesh-coarse",
            "Run a case on its uniform grid, through the transient: to time.end, or until steady.",
            "knmesh-coarse examples/cavity.toml -o coarse.h5 --set domain.resolution=64");
  std::filesystem::path case_path;
  tool.input("case", case_path, "The case file, or - to read its path from standard input");
  Simulation simulation(tool, "The run to write (.h5)");

  return tool.run(argc, argv, [&] {
    const Case flow = read_case(case_path, tool.overrides());
    const Grid grid = make_grid(flow, flow.resolution);
    // A bound that needs no mesh, since even the mesh of a mistyped resolution may not fit.
    require_memory(grid.cell_count() * population_count(flow.model.lattice) * sizeof(float),
                   "this run");
    Solver solver = simulation.make_solver(flow, Mesh(grid));
    set_initial_flow(solver);
    simulation.run_and_write(solver, FileKind::kCoarse, tool.history());
    return kDone;
  });
}
