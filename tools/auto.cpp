#include "base/error.h"
#include "base/ranks.h"
#include "base/text.h"
#include "base/timings.h"
#include "common/case_input.h"
#include "common/report.h"
#include "gridstudy/descriptions.h"
#include "gridstudy/error_bar.h"
#include "gridstudy/study.h"
#include "io/free_name.h"
#include "io/report/page.h"
#include "run/signals.h"

using namespace knmesh;

namespace {

struct StudyRequest {
  std::optional<double> tolerance;
  std::string goal;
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
  tool.option("--tolerance", request.tolerance,
              "Target error, as a fraction of the goal's value, or of flow.velocity if the goal is "
              "velocity (default: 0.02)");
  tool.option("--goal", request.goal, "GOAL[:NAME]",
              "The quantity of interest: drag, lift, strouhal, torque, pressure-drop, flow-rate or "
              "velocity. NAME selects a body or a port (default: chosen from the case)");
  tool.option(
      "--max-seconds", request.most_seconds,
      fmt::format("Limit on the total wall time (default: {:g})", StudySettings::kDefaultSeconds));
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
                          JobSettings::kDefaultCheckpointSeconds));
  tool.option("--mesh", request.mesh, "KIND",
              "How to refine: by a sensor named as in knmesh-map, uniform for uniform grids, or "
              "boxes for the case's refinement boxes (default: knudsen)");
  tool.flag("--timings", request.timings,
            "Print the wall time of each phase, summed over all runs");
}

/// JSON has null for NaN.
double error_of(const Answer& answer) { return answer.has_error_bar ? answer.error() : NAN; }

/// Adds a grid study's answer, the contributions to its error, and its meshes.
void report_study(const StudyRecord& record, Report& report) {
  const Answer& answer = record.answer;
  Report::Entry goal{record.goal,
                     {{"value", answer.value},
                      {"error", error_of(answer)},
                      {"finest", record.meshes[answer.mesh].stationarity.value}}};
  if (answer.order) goal.numbers.emplace_back("order", *answer.order);
  if (answer.extrapolated) goal.numbers.emplace_back("extrapolated", *answer.extrapolated);
  if (!record.goal_owner.empty()) goal.texts.emplace_back("of", record.goal_owner);
  goal.texts.emplace_back("convergence", name_of(answer.convergence, kConvergenceNames));
  report.set("goal", goal);
  if (answer.has_error_bar) {
    report.set("errors", std::map<std::string, double>{{"discretisation", answer.discretisation},
                                                       {"averaging", answer.averaging},
                                                       {"unfinished", answer.iterative_error},
                                                       {"compressibility", answer.compressibility},
                                                       {"domain", answer.domain}});
  }
  report.set("passed", record.passed);
  report.set("tolerance", record.tolerance);
  std::vector<Report::Entry> meshes;
  for (int number = 0; number < std::ssize(record.meshes); ++number) {
    const MeshRun& mesh = record.meshes[number];
    meshes.push_back(
        {.name = "",
         .numbers = {{"effective_cells", mesh.effective_cells},
                     {"seconds", mesh.seconds},
                     {"value", mesh.stationarity.value},
                     {"error", error_of(answer_at(record, number))},
                     {"cells", static_cast<double>(mesh.cells)},
                     {"resolution", mesh.plan.resolution()},
                     {"levels", mesh.plan.levels},
                     {"lattice_velocity", mesh.plan.lattice_velocity},
                     {"time", mesh.flow_time},
                     {"family", mesh.plan.family},
                     {"unfinished", mesh.stationarity.iterative_error}},
         .texts = {{"regime", std::string(name_of(mesh.stationarity.regime, kRegimeNames))}}});
    if (mesh.first_order_error)
      meshes.back().numbers.emplace_back("first_order_error", *mesh.first_order_error);
  }
  report.set("meshes", std::move(meshes));
  std::vector<Report::Entry> trials;
  for (const Trial& trial : record.trials) {
    for (const double change : trial.changes) {
      trials.push_back({.name = std::string(name_of(trial.kind, kTrialNames)),
                        .numbers = {{"mesh", trial.mesh + 1}, {"change", change}}});
    }
  }
  report.set("trials", std::move(trials));
  report.set("formal_order", Index{formal_order_at(record, answer.mesh)});
  report.set("ladder_seconds", record.seconds);
  report.set("left_out", record.left_out);
}

void tell_answer(const StudyRecord& record, Report& report) {
  const Answer& answer = record.answer;
  const std::string duration = format_duration(record.seconds);
  if (!answer.has_error_bar) {
    return report.say("there is no estimate with an error bar after {}; mesh {} gave a {} of {}",
                      duration, answer.mesh + 1, record.goal_title, format_answer(answer));
  }
  if (answer.is_zero())
    return report.say("the {} is {}, after {}", record.goal_title, format_answer(answer), duration);
  const auto percentage = [&](double error) { return format_percentage(answer, error); };
  report.say("the {} is {} ({}), which {} the tolerance of {}, after {}", record.goal_title,
             format_answer(answer), percentage(answer.error()), record.passed ? "meets" : "misses",
             format_tolerance(record), duration);
  report.say(
      "contributions to the error: discretisation {}, time averaging {}, iterative error {}, "
      "compressibility {}, domain {}",
      percentage(answer.discretisation), percentage(answer.averaging),
      percentage(answer.iterative_error), percentage(answer.compressibility),
      percentage(answer.domain));
  report.say("the error bar does not include:");
  for (const std::string& item : record.left_out) report.say("  " + item);
}

/// Names the result, and the report if the user has not, so that they replace only their like.
void name_outputs(Tool& tool, const Problem& problem, const std::string& stem,
                  std::filesystem::path& output, std::string& page) {
  const auto note_if_other = [&](const std::filesystem::path& usual, const std::string& name) {
    if (name != usual)
      tool.note(fmt::format("{} is not this study's, so it is kept, and {} is written instead",
                            usual.string(), name));
  };
  output = default_output(problem, stem + ".h5");
  note_if_other(stem + ".h5", output);
  tool.claim_output(output);
  if (!page.empty()) return;
  const std::string usual = output.stem().string() + ".html";
  page = own_or_free_name(usual, [&](const std::filesystem::path& path) {
    return page::is_report_of(path, problem.fingerprint);
  });
  note_if_other(usual, page);
}

/// The answer is printed even if the report fails.
void write_report(const Tool& tool, const std::string& page, const std::filesystem::path& output,
                  Report& report) {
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

}  // namespace

int main(int argc, char** argv) {
  StudySettings settings;
  Tool tool(
      "knmesh-auto",
      "Compute a drag, a pressure drop or another quantity of interest, with an error bar.\n"
      "The case is run on a sequence of finer meshes, each generated from the flow on the\n"
      "previous mesh, until the estimated error is within the tolerance. If a limit is reached\n"
      "first, the best result is written and the exit code is 1.\n"
      "The input is a case file (TOML) or a part (a geometry file: STL, OBJ, PLY or VTP).\n"
      "A part is placed in a wind tunnel, with the free stream along x.",
      "knmesh-auto part.stl --reynolds 200 -o result.h5 --tolerance 0.02");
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
    Problem problem;
    problem.tolerance = request.tolerance.value_or(problem.tolerance);
    if (problem.tolerance <= 0 || problem.tolerance >= 1)
      throw InputError("--tolerance must be a fraction between 0 and 1, such as 0.02 for 2%");
    problem.mesh = static_cast<MeshKind>(choose(request.mesh, kMeshKindNames, "--mesh"));
    problem.arguments = input.arguments();
    read_problem(problem, input.source({settings.output, request.page}), tool.overrides(),
                 request.goal);
    note_repairs(tool, problem.setup);
    if (settings.output.empty())
      name_outputs(tool, problem, file_stem(input.path()), settings.output, request.page);
    if (!request.page.empty()) {
      page::check_name(request.page, {input.path(), settings.output});
      settings.most_seconds -=
          std::min(page::expected_seconds(problem.setup), settings.most_seconds / 3);
    }
    if (request.timings) timings::enable();
    const StudyRecord record = run_study(problem, settings, tool.console());
    tool.warn(record.warnings);
    Report report;
    report_study(record, report);
    tell_answer(record, report);
    if (!request.page.empty() && ranks::is_first())
      write_report(tool, request.page, settings.output, report);
    if (request.timings) report.add_timings();
    report.print(tool, settings.output);
    return record.passed ? kDone : kToleranceMissed;
  });
}
