#include "base/error.h"
#include "base/memory.h"
#include "base/ranks.h"
#include "base/text.h"
#include "case/wind_tunnel.h"
#include "common/report.h"
#include "common/run_command.h"
#include "io/atomic_file.h"
#include "io/parts/part_file.h"
#include "mesh/voxels.h"
#include "run/initial.h"

using namespace knmesh;

namespace {

struct Request {
  std::filesystem::path path;
  std::optional<double> reynolds;
  std::string up;
  bool ground = false;
};

/// A case file, or a part in a wind tunnel.
Case load_case(const Tool& tool, const Request& request, const std::filesystem::path& output) {
  Overrides overrides = tool.overrides();
  const std::filesystem::path& path = request.path;
  const SurfaceReader read = [&](const std::vector<std::filesystem::path>& files) {
    if (!output.empty()) check_output(output, files);
    return read_part(files);
  };
  if (request.reynolds) overrides.push_back(fmt::format("flow.reynolds={}", *request.reynolds));
  std::optional<Cell> up;
  if (!request.up.empty()) up = direction_of(choose(request.up, kDirectionNames, "--up"));
  if (!is_part_file(path)) {
    if (request.ground)
      throw InputError("--ground is for a part alone; in a case file, make a face a moving wall");
    if (up) overrides.push_back("flow.up=" + request.up);
    return read_case(path, overrides, read);
  }
  const std::shared_ptr<const Surface> part = read({path});
  if (!request.reynolds)
    throw InputError("a geometry file needs --reynolds, or else a case file with a [[body]]");
  if (!request.ground && is_terrain(*part, 2))
    tool.note("the part is a sheet in the stream; if it is a terrain, add --up z --ground");
  const SurfaceLoader others = loader_in({}, read);
  Case tunnel = parse_case(
      wind_tunnel(path.filename().string(), *part, {*request.reynolds, up, request.ground}),
      path.string(), overrides, [&](int body, const std::vector<std::string>& files) {
        return files == std::vector{path.filename().string()} ? part : others(body, files);
      });
  if (tunnel.model.smagorinsky > 0 && tunnel.reynolds() > 1000)
    tool.note(
        "the wake is turbulent at this Reynolds number; --turbulence les predicts it better than "
        "the tunnel's Smagorinsky model");
  return tunnel;
}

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
      "Run a case on its uniform grid, through the transient: to time.end, or until steady.\n"
      "A part (STL, OBJ, PLY or VTP, plain or gzipped) in place of the case is put into a wind\n"
      "tunnel, with the stream along x.",
      "knmesh-coarse examples/cavity.toml -o coarse.h5 --set domain.resolution=64");
  Request request;
  tool.input("case", request.path, "A case or a part, or - to read its path from standard input");
  tool.option("--reynolds", request.reynolds,
              "The Reynolds number; for a part, on its greater width");
  tool.option("--up", request.up, "AXIS",
              "The direction of lift, such as z (default: y); a part then keeps its coordinates");
  tool.flag("--ground", request.ground, "Stand the part on a floor that moves with the stream");
  tool.case_option("--turbulence", "model.turbulence", "MODEL",
                   "les for a large-eddy simulation with wall functions, or none");
  RunCommand command(tool, "The run to write (.h5)");

  return tool.run(argc, argv, [&] {
    const Case setup = load_case(tool, request, command.output());
    note_repairs(tool, setup);
    require_room(setup, tool.is_dry());
    command.run({FileKind::kCoarse, setup, uniform_mesh(setup), {}, set_initial_flow});
    return kDone;
  });
}
