#include "common/run_command.h"

using namespace knmesh;

int main(int argc, char** argv) {
  Tool tool("knmesh-refined",
            "Run a case on the refined mesh of a map, until time.end or until the flow is steady.\n"
            "If time.average_from is set, the run also stores time averages and the rms of the\n"
            "velocity fluctuations.",
            "knmesh-refined map.h5 -o refined.h5 --from coarse.h5");
  std::filesystem::path map_path;
  std::filesystem::path from_path;
  tool.input("map", map_path, "A map file from knmesh-map");
  RunCommand command(tool, "The run file to write (.h5)");
  tool.input(
      "--from", from_path,
      "Use the flow of this run as the initial condition; time starts at 0, and there is no ramp");

  bool adapt = false;
  tool.flag(
      "--adapt", adapt,
      "Adapt the mesh to the flow during the run, with the map's refinement rule and cell budget");

  return tool.run(argc, argv, [&] {
    Reader map(map_path);
    map.require({FileKind::kMap});
    require_refinable(map.setup());
    Overrides overrides = tool.overrides();
    // The initial flow is already moving, so a ramp from rest would stop it.
    if (!from_path.empty() && map.setup().time.ramp > 0)
      overrides.insert(overrides.begin(), "time.ramp=0");
    map.apply(overrides);
    std::optional<Reader> from;
    Job job = refined_job(map, from_path.empty() ? nullptr : &from.emplace(from_path));
    if (adapt) job.adapt = map.rule();
    command.run(std::move(job));
    return kDone;
  });
}
