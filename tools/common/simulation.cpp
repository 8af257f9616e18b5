#include "common/simulation.h"

#include <utility>

#include "base/memory.h"
#include "base/ranks.h"
#include "common/report.h"
#include "io/writer.h"

namespace knmesh {

Simulation::Simulation(Tool& tool, const std::string& output_help) : tool_(tool) {
  tool.use_ranks();
  tool.output(output_, output_help);
  tool.option("--steps", steps_, "Stop after N steps of the coarsest level");
}

Solver Simulation::make_solver(const Case& flow, Mesh mesh, int more_per_cell) const {
  require_memory(ranks::share_on_machine() *
                     (run_bytes(flow, mesh) + static_cast<double>(more_per_cell * mesh.cells())),
                 "this run");
  Solver solver(flow, std::move(mesh));
  tool_.note(fmt::format("{}, Re = {:g}: {}, Mach number {:.3g}, relaxation time {:.4f}{}",
                         flow.name, flow.reynolds(), describe(flow.model), mach_number(flow.model),
                         solver.units().relaxation_time,
                         solver.mesh().levels() > 1 ? " on level 0" : ""));
  if (ranks::count() > 1)
    tool_.note(fmt::format("{} MPI ranks of {} thread{}", ranks::count(), thread_count(),
                           thread_count() == 1 ? "" : "s"));
  for (const std::string& caution : cautions(solver)) tool_.warn(caution);
  return solver;
}

RunOptions Simulation::options(Recorder& recorder) const {
  return {steps_, tool_.quiet() ? "" : tool_.name(), [&recorder] { recorder.after_step(); }};
}

void Simulation::run_and_write(Solver& solver, FileKind kind, const History& history,
                               Adapter* adapter) const {
  Statistics statistics;
  Recorder recorder(solver);
  RunOptions run = options(recorder);
  if (adapter != nullptr) run.regrid = [adapter] { return adapter->after_step(); };
  const RunSummary summary = run_to_end(solver, statistics, run);
  const Records& records = recorder.finish();
  Writer file(output_, kind, solver, history);
  file.add_run(solver, summary, records);
  for (const LazyField& field : statistics.fields()) file.add(field);
  std::optional<MeshHistory> meshes;
  if (adapter != nullptr) file.add_adaptation(meshes.emplace(adapter->finish()), adapter->frames());
  file.commit();

  const TimeSettings& time = solver.flow().time;
  if (time.steady && !summary.converged && !steps_) {
    tool_.warn(fmt::format("the flow reached time.end before it was steady to {:g}", *time.steady));
  }
  if (time.average_from && summary.samples == 0) {
    tool_.warn(
        "the run stopped before its first sample after time.average_from, so it has no time means");
  }
  report(solver, summary, records, meshes);
}

void Simulation::report(const Solver& solver, const RunSummary& summary, const Records& records,
                        const std::optional<MeshHistory>& history) const {
  if (const double made = std::abs(solver.density_refluxed()); made > 0.02) {
    tool_.warn(
        fmt::format("the coupling had to put back {:.2g}% of the mass: the flow is not resolved "
                    "where levels meet",
                    100 * made));
  }
  Report result;
  result.add_run(solver.flow(), solver.mesh(), summary, records, history);
  result.set("mass_refluxed", solver.density_refluxed());
  result.set("peak_memory_bytes", static_cast<Index>(ranks::greatest(peak_memory())));
  result.set("ranks", Index{ranks::count()});
  result.set("threads", Index{thread_count()});
  result.print(tool_, output_);
}

}  // namespace knmesh
