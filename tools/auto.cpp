#include "base/error.h"
#include "base/ranks.h"
#include "base/text.h"
#include "base/text_file.h"
#include "base/timings.h"
#include "checks/checks.h"
#include "common/case_input.h"
#include "common/report_study.h"
#include "gridstudy/sweep.h"
#include "gridstudy/sweep_table.h"
#include "io/atomic_file.h"
#include "io/free_name.h"
#include "io/parts/part_file.h"
#include "io/report/page.h"
#include "run/signals.h"

using namespace knmesh;

namespace {

struct StudyRequest {
  std::optional<double> tolerance;
  std::string goal;
  std::string sweep;
  std::string mesh = "knudsen";
  std::optional<double> most_seconds;
  std::optional<Index> most_cells;
  std::string keep;
  std::string page;
  bool timings = false;
};

void declare(Tool& tool, StudyRequest& request, StudySettings& settings) {
  tool.output(
      settings.output,
      "The result to write (default: the case's name with .h5, and an HTML report beside it)",
      false);
  tool.option(
      "--tolerance", request.tolerance,
      "Target error, as a fraction of each goal's value, such as 0.05 or 5% (default: 0.02)");
  tool.option(
      "--goal", request.goal, "GOAL[:NAME],...",
      "The quantities of interest: drag, lift, side, moment, strouhal, torque, pressure-drop, "
      "loss-coefficient, flow-rate, velocity, tawss or osi. NAME selects a body, a wall or a port "
      "(default: chosen from the case)");
  tool.option(
      "--sweep", request.sweep, "KEY=V1,V2,...",
      "Repeat the study at each value of angle, yaw, speed, reynolds or any SECTION.KEY, and "
      "write a table and a report");
  tool.option(
      "--max-seconds", request.most_seconds,
      fmt::format("Limit on the total wall time (default: {:g})", StudySettings::kDefaultSeconds),
      Quantity::kTime);
  tool.option("--max-cells", request.most_cells,
              "Limit on the number of cells in a mesh (default: as many as fit in memory)");
  tool.option("--report", request.page, "FILE",
              "Also write an HTML report, as knmesh-report does (.html)");
  tool.option("--keep", request.keep, "FOLDER",
              "Keep the map, the run and any sensors of every mesh in this folder");
  tool.flag("--resume", settings.resume,
            "Refuse to start again if the earlier result is another case's (a study of the same "
            "case is continued without this flag)");
  tool.option("--checkpoint", settings.checkpoint_seconds,
              fmt::format("Seconds of wall time between checkpoints (default: {:g})",
                          JobSettings::kDefaultCheckpointSeconds),
              Quantity::kTime);
  tool.option("--mesh", request.mesh, "KIND",
              "How to refine: by a sensor named as in knmesh-map, uniform for uniform grids, or "
              "boxes for the case's refinement boxes (default: knudsen)");
  tool.flag("--timings", request.timings,
            "Print the wall time of each phase, summed over all runs");
}

/// Tells the user if a file that the command does not name cannot have its usual name.
std::filesystem::path noted_name(const Tool& tool, const std::filesystem::path& usual,
                                 const std::filesystem::path& name) {
  if (name != usual)
    tool.note(fmt::format("{} is not this study's, so it is kept, and {} is written instead",
                          usual.string(), name.string()));
  return name;
}

std::filesystem::path name_beside(const Tool& tool, std::filesystem::path output,
                                  const char* extension, const PathTest& is_own) {
  output.replace_extension(extension);
  return noted_name(tool, output, own_or_free_name(output, is_own));
}

/// Checks the report's name, and leaves time to write it.
void plan_report(const StudyRequest& request, const CaseInput& input, const Case& setup,
                 StudySettings& settings) {
  if (request.page.empty()) return;
  page::check_name(request.page, {input.path(), settings.output});
  settings.most_seconds -= std::min(page::expected_seconds(setup), settings.most_seconds / 3);
}

/// The answer is printed even if the report fails.
void write_report(const Tool& tool, const std::string& page, const std::filesystem::path& output,
                  Report& report) {
  if (page.empty() || !ranks::is_first()) return;
  const timings::Scope scope(Phase::kOutput);
  try {
    tool.warn(page::write_page(page, Reader(output)));
  } catch (const std::exception& error) {
    report.print(tool, output);
    throw RunError("the result is written, but not its report: {}", error.what());
  }
  report.say("wrote the report " + page);
  report.set("report", page);
}

/// Reads the problem with `more` overrides. Only the first of a sweep is described.
Problem problem_of(const Tool& tool, const StudyRequest& request, const CaseInput& input,
                   const SurfaceReader& read, const Overrides& more, bool describes) {
  Problem problem;
  problem.tolerance = request.tolerance.value_or(problem.tolerance);
  problem.mesh = static_cast<MeshKind>(choose(request.mesh, kMeshKindNames, "--mesh"));
  problem.arguments = input.arguments(more);
  const CaseSource source = input.source(read, more);
  if (describes) input.describe(source);
  read_problem(problem, source, request.goal);
  if (describes) note_repairs(tool, problem.setup);
  return problem;
}

bool solve(Tool& tool, StudyRequest& request, const CaseInput& input, const SurfaceReader& read,
           StudySettings& settings, Report& report) {
  const Problem problem = problem_of(tool, request, input, read, {}, true);
  tool.warn(check_real_mach_number(problem.setup));
  if (settings.output.empty()) {
    const std::string usual = file_stem(input.path()) + ".h5";
    settings.output = noted_name(tool, usual, default_output(problem, usual));
    tool.claim_output(settings.output);
    if (request.page.empty()) {
      request.page =
          name_beside(tool, settings.output, ".html", [&](const std::filesystem::path& path) {
            return page::is_report_of(path, problem.fingerprint);
          });
    }
  }
  plan_report(request, input, problem.setup, settings);
  const StudyRecord record = run_study(problem, settings, tool.console());
  tool.warn(record.warnings);
  if (tool.json() && ranks::is_first()) {
    const Reader result(settings.output, problem.setup);
    report_records(result.setup(), result.records(), result.summary().converged, report);
    report.clear_text();
  }
  report_study(record, problem.setup.units(), report);
  return record.passed;
}

bool solve_sweep(Tool& tool, StudyRequest& request, const CaseInput& input,
                 const SurfaceReader& read, StudySettings& settings, Report& report) {
  Sweep sweep(request.sweep);
  for (const std::string& value : sweep.values) {
    sweep.problems.push_back(
        problem_of(tool, request, input, read, {sweep.change(value)}, sweep.problems.empty()));
  }
  if (settings.output.empty()) {
    const std::string usual = file_stem(input.path()) + "-sweep.h5";
    settings.output =
        noted_name(tool, usual, own_or_free_name(usual, [&](const std::filesystem::path& path) {
                     return own_sweep(path, sweep).has_value();
                   }));
    tool.claim_output(settings.output);
  }
  // The table and the report are this sweep's own if they were written with its earlier result.
  const std::optional<SweepRecord> earlier = own_sweep(settings.output, sweep);
  const std::filesystem::path table =
      name_beside(tool, settings.output, ".csv", [&](const std::filesystem::path& path) {
        return earlier && read_text_file(path) == sweep_csv(*earlier);
      });
  if (table == settings.output)
    throw InputError("the result of a sweep cannot be a .csv file; end its name in .h5");
  if (request.page.empty()) {
    request.page =
        name_beside(tool, settings.output, ".html", [&](const std::filesystem::path& path) {
          return earlier && page::is_report_of(path, earlier->fingerprint());
        });
  }
  plan_report(request, input, sweep.problems[0].setup, settings);
  const SweepRecord record = run_sweep(sweep, settings, tool.console());
  tool.warn(sweep_warnings(record));
  report_sweep(record, settings.output, report);
  if (ranks::is_first()) write_file(table, sweep_csv(record));
  report.say("wrote the table " + table.string());
  report.set("table", table.string());
  return record.passed();
}

}  // namespace

int main(int argc, char** argv) {
  StudySettings settings;
  Tool tool(
      "knmesh-auto",
      "Compute a drag, a pressure drop or another quantity of interest, with an error bar.\n"
      "The case is run on a sequence of finer meshes, each generated from the flow on the\n"
      "previous mesh, until the estimated error is within the tolerance. If a limit is reached\n"
      "first, the best result is written and the exit code is 1.\n"
      "The input is a case file (TOML) or a part (a geometry file: STL, OBJ, PLY, VTP, STEP or an\n"
      "airfoil's .dat). A part is placed in a wind tunnel, with the free stream along x,\n"
      "unless --inflow makes it a vessel.",
      "knmesh-auto wing.stl --unit mm --fluid water --speed '2 mm/s' --goal lift,drag --angle 4");
  const CaseInput input(tool);
  StudyRequest request;
  declare(tool, request, settings);
  tool.use_ranks();
  signals::allow_checkpoints();

  return tool.run(argc, argv, [&] {
    if (request.most_seconds == 0.0) throw InputError("--max-seconds must be above 0");
    settings.most_seconds = request.most_seconds.value_or(settings.most_seconds);
    if (request.most_cells) settings.most_cells = static_cast<double>(*request.most_cells);
    settings.keep = request.keep;
    settings.command = tool.command();
    const double tolerance = request.tolerance.value_or(Problem().tolerance);
    if (tolerance <= 0 || tolerance >= 1)
      throw InputError("--tolerance must be a fraction between 0 and 1, such as 0.02 for 2%");
    if (request.timings) timings::enable();
    const SurfaceReader read = guarded_reader({settings.output, request.page}, tolerance);
    Report report;
    const bool passed =
        (request.sweep.empty() ? solve : solve_sweep)(tool, request, input, read, settings, report);
    write_report(tool, request.page, settings.output, report);
    if (request.timings) report.add_timings();
    report.print(tool, settings.output);
    return passed ? kDone : kToleranceMissed;
  });
}
