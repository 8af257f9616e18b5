#include "common/simulation.h"
#include "io/reader.h"
#include "io/writer.h"
#include "sensor/sensors.h"

using namespace knmesh;

int main(int argc, char** argv) {
  Tool tool("knmesh-sense",
            "Let a run go on for time.average, and average the Knudsen, vorticity, Q and\n"
            "Fakhari & Lee sensors over that window.",
            "knmesh-sense coarse.h5 -o sensors.h5 --set time.average=5");
  std::filesystem::path run_path;
  tool.input("run", run_path, "A run, or - to read its path from standard input");
  Simulation simulation(tool, "The sensors to write (.h5)");

  return tool.run(argc, argv, [&] {
    Reader run(run_path);
    run.require_run();
    run.apply(tool.overrides());
    Solver solver =
        simulation.make_solver(run.flow(), run.mesh(), SensorAverage::bytes_per_cell(run.flow()));
    run.restore(solver);
    SensorAverage sensors(solver);
    Recorder recorder(solver);
    RunSummary summary = run_sensing(solver, sensors, simulation.options(recorder));
    const Records& records = recorder.finish();
    summary.converged = run.summary().converged && !changes_physics(tool.overrides());

    Writer file(simulation.output(), FileKind::kSensors, solver, tool.history({run.history()}));
    file.add_run(solver, summary, records);
    for (int k = 0; k < kFlowSensors; ++k) file.add(sensors.mean(static_cast<Sensor>(k)));
    file.commit();
    simulation.report(solver, summary, records);
    return kDone;
  });
}
