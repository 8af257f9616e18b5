#include "base/error.h"
#include "base/memory.h"
#include "base/ranks.h"
#include "base/text.h"
#include "case/wind_tunnel.h"
#include "common/simulation.h"
#include "io/atomic_file.h"
#include "io/vtk/stl.h"
#include "mesh/voxels.h"
#include "solver/initial.h"

using namespace knmesh;

namespace {

/// A case file, or an STL file in a wind tunnel.
Case load_case(const std::filesystem::path& path, const Overrides& overrides,
               std::optional<double> reynolds, const std::filesystem::path& output) {
  Overrides all = overrides;
  if (reynolds) all.push_back(fmt::format("flow.reynolds={}", *reynolds));
  if (lower_case(path.extension().string()) != ".stl") {
    return read_case(path, all, [&](const std::filesystem::path& file) {
      if (!output.empty()) check_output(output, {file});
      return read_stl(file);
    });
  }
  if (!reynolds)
    throw InputError("an STL file needs --reynolds, or else a case file with a [[body]]");
  const std::shared_ptr<const Surface> part = read_stl(path);
  return parse_case(
      wind_tunnel(path.filename().string(), *part, *reynolds), path.string(), all,
      [&](int body, const std::string& file) { return body == 0 ? part : read_stl(file); });
}

}  // namespace

int main(int argc, char** argv) {
  Tool tool("knmesh-coarse",
            "Run a case on its uniform grid, through the transient: to time.end, or until steady.\n"
            "An STL file in place of the case is put into a wind tunnel, with the stream along x.",
            "knmesh-coarse examples/cavity.toml -o coarse.h5 --set domain.resolution=64");
  std::filesystem::path case_path;
  tool.input("case", case_path, "A case or an STL file, or - to read its path from standard input");
  std::optional<double> reynolds;
  tool.option("--reynolds", reynolds, "The Reynolds number; for an STL file, on its greater width");
  Simulation simulation(tool, "The run to write (.h5)");

  return tool.run(argc, argv, [&] {
    const Case flow = load_case(case_path, tool.overrides(), reynolds, simulation.output());
    const Grid grid = make_grid(flow, flow.resolution);
    // A bound that needs no mesh, since even the mesh of a mistyped resolution may not fit.
    const double least = simulation.is_dry() ? 3 * sizeof(Span) * grid.cell_count() / grid.cells[0]
                                             : ranks::share_on_machine() * grid.cell_count() *
                                                   populations_per_cell(flow.model) * sizeof(float);
    require_memory(least, "this run");
    simulation.run({FileKind::kCoarse, flow, uniform_mesh(flow), {}, set_initial_flow});
    return kDone;
  });
}
