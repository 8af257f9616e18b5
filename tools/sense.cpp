#include "common/report.h"
#include "common/run_command.h"
#include "io/case/stored_choices.h"
#include "results/forces.h"

using namespace knmesh;

namespace {

/// A shorter window would leave the vortices of one instant in the mesh.
std::vector<Choice> choose_window(const Reader& run) {
  constexpr double kPeriods = 2;
  if (!run.setup().automatic.contains(kAverageKey)) return {};
  double period = 0;
  for (const BodyResult& body : body_results(run.setup(), run.records(), run.summary().converged)) {
    const double strouhal = body.oscillation.strouhal_number();
    if (strouhal > 0) period = std::max(period, 1 / strouhal);
  }
  if (period == 0) return {};
  return {{kAverageKey, fmt::format("{:.3g}", kPeriods * period),
           "which is two periods of the vortex shedding"}};
}

}  // namespace

int main(int argc, char** argv) {
  Tool tool("knmesh-sense",
            "Compute the time-averaged refinement sensors of a run.\n"
            "The run is continued for time.average, and the Knudsen, vorticity, Q-criterion and\n"
            "Fakhari & Lee sensors are averaged over that window. A window of 0 gives their\n"
            "instantaneous values.",
            "knmesh-sense coarse.h5 -o sensors.h5 --set time.average=5");
  std::filesystem::path run_path;
  tool.input("run", run_path, "A run file");
  RunCommand command(tool, "The sensors file to write (.h5)");

  return tool.run(argc, argv, [&] {
    Reader run(run_path);
    run.require_run();
    run.apply(tool.overrides());
    Job job = sensing_job(run);
    const std::vector<Choice> window = choose_window(run);
    job.setup = with_choices(job.setup, window);
    note_choices(tool, window);
    command.run(std::move(job));
    return kDone;
  });
}
