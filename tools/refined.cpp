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
  tool.input("map", map_path,
             "A map file from knmesh-map, or - to read its path from standard input");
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
    // The flow to start from is under way already, so a ramp would stop it.
    if (!from_path.empty() && map.setup().time.ramp > 0)
      overrides.insert(overrides.begin(), "time.ramp=0");
    map.apply(overrides);
    std::vector<const Reader*> inputs{&map};
    std::optional<Reader> from;
    if (!from_path.empty()) {
      from.emplace(from_path);
      from->require_run();
      require_refinable(from->setup());
      require_same_domain(map.setup(), from->setup(), from_path.string());
      for (const Warning& warning :
           rescaled_velocities(map.setup(), from->setup(), from_path.string()))
        tool.warn(warning);
      inputs.push_back(&*from);
    }

    const auto start = [&](Solver& solver) {
      if (from) {
        set_flow(solver, warm_start(map.setup(), from->stored_flow()));
      } else {
        set_initial_flow(solver);
      }
    };
    command.run({FileKind::kRefined, map.setup(), map.mesh(), inputs, start,
                 adapt ? std::optional(map.rule()) : std::nullopt});
    return kDone;
  });
}
