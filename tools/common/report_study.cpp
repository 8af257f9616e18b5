#include "common/report_study.h"

#include "base/text.h"
#include "gridstudy/conclusion.h"
#include "gridstudy/descriptions.h"
#include "gridstudy/error_bar.h"
#include "gridstudy/sweep_table.h"

namespace knmesh {
namespace {

/// JSON has null for NaN.
double error_of(const Answer& answer) { return answer.has_error_bar ? answer.error() : NAN; }

Report::Entry errors_of(const Answer& answer) {
  return {"errors",
          {{"discretisation", answer.discretisation},
           {"averaging", answer.averaging},
           {"unfinished", answer.iterative_error},
           {"compressibility", answer.compressibility},
           {"domain", answer.domain}}};
}

Report::Entry entry_of(const StudyRecord& record) {
  const Answer& answer = record.answer;
  const GoalUnits& units = record.units;
  Report::Entry goal{record.goal,
                     {{"value", answer.value},
                      {"error", error_of(answer)},
                      {"finest", record.meshes[answer.mesh].stationarity.value}}};
  if (answer.order) goal.numbers.emplace_back("order", *answer.order);
  if (answer.extrapolated) goal.numbers.emplace_back("extrapolated", *answer.extrapolated);
  if (!record.goal_owner.empty()) goal.texts.emplace_back("of", record.goal_owner);
  goal.texts.emplace_back("convergence", name_of(answer.convergence, kConvergenceNames));
  goal.texts.emplace_back("relative_to", record.is_judged_by_force(answer) ? "whole force"
                                         : record.reference_velocity       ? "flow.velocity"
                                                                           : "value");
  if (!units.basis.empty()) goal.texts.emplace_back("basis", units.basis);
  if (!units.unit.empty()) goal.texts.emplace_back("unit", units.unit);
  goal.flags.emplace_back("passed", is_within_tolerance(record, answer));
  if (const double factor = units.dimensional_factor; factor > 0) {
    goal.texts.emplace_back("unit", "1");
    goal.objects.push_back(
        {.name = "dimensional",
         .numbers = {{"value", factor * answer.value}, {"error", factor * error_of(answer)}},
         .texts = {{"unit", units.dimensional_unit}}});
  }
  if (answer.has_error_bar) goal.objects.push_back(errors_of(answer));
  return goal;
}

std::vector<Report::Entry> goal_entries(const StudyRecord& record) {
  std::vector<Report::Entry> entries;
  for (const StudyRecord& goal : by_goal(record)) entries.push_back(entry_of(goal));
  return entries;
}

void tell_answer(const StudyRecord& record, Report& report) {
  const Answer& answer = record.answer;
  const std::string duration = format_duration(record.seconds);
  const bool passed = is_within_tolerance(record, answer);
  if (!answer.has_error_bar) {
    report.say("there is no estimate with an error bar after {}; mesh {} gave a {} of {}", duration,
               answer.mesh + 1, record.goal_title, format_answer(record));
  } else if (answer.is_zero() && !passed) {
    report.say("the {} is {}, after {}", record.goal_title, format_answer(record), duration);
  } else {
    report.say("the {} is {} ({}), which {} the tolerance of {}, after {}", record.goal_title,
               format_answer(record), format_share(record, answer.error()),
               passed ? "meets" : "misses", format_tolerance(record), duration);
  }
  if (record.units.dimensional_factor > 0)
    report.say("  the {} is {}", record.units.dimensional_name, format_dimensional(record));
  if (!record.units.basis.empty())
    report.say("  the {} is based on {}", record.quantity(), record.units.basis);
  if (!answer.has_error_bar || answer.is_zero()) return;
  if (record.is_judged_by_force(answer))
    report.say(
        "  it is small beside the whole force, so the tolerance is a fraction of that force");
  const auto share = [&](double error) { return format_share(record, error, false); };
  report.say(
      "  contributions to the error: discretisation {}, time averaging {}, iterative error {}, "
      "compressibility {}, domain {}",
      share(answer.discretisation), share(answer.averaging), share(answer.iterative_error),
      share(answer.compressibility), share(answer.domain));
}

void tell_left_out(const StudyRecord& record, Report& report) {
  report.set("left_out", record.left_out);
  if (!record.answer.has_error_bar) return;
  report.say("the error bar does not include:");
  for (const std::string& item : record.left_out) report.say("  " + item);
}

void tell_table(const TextTable& rows, Report& report) {
  std::vector<std::size_t> widths(rows[0].size());
  for (const std::vector<std::string>& row : rows) {
    for (std::size_t k = 0; k < row.size(); ++k) widths[k] = std::max(widths[k], row[k].size());
  }
  for (const std::vector<std::string>& row : rows) {
    std::string line;
    for (std::size_t k = 0; k < row.size(); ++k)
      line += fmt::format("{:>{}}", row[k], widths[k] + 2);
    report.say(line);
  }
}

}  // namespace

void report_study(const StudyRecord& record, const CaseUnits& units, Report& report) {
  for (const StudyRecord& goal : by_goal(record)) tell_answer(goal, report);
  if (units.is_si) report.set("units", std::string("SI"));
  report.set("goal", entry_of(record));
  report.set("goals", goal_entries(record));
  if (record.answer.has_error_bar)
    report.set("errors", Report::Entry{"", errors_of(record.answer).numbers});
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
                     {"time", units.time(mesh.flow_time)},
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
  report.set("formal_order", Index{formal_order_at(record, record.answer.mesh)});
  report.set("ladder_seconds", record.seconds);
  tell_left_out(record, report);
}

void report_sweep(const SweepRecord& record, const std::filesystem::path& output, Report& report) {
  std::vector<Report::Entry> points;
  for (const SweepPoint& point : record.points) {
    Report::Entry& entry = points.emplace_back();
    if (point.number) entry.numbers.emplace_back("value", *point.number);
    if (!point.number) entry.texts.emplace_back("value", point.text);
    entry.numbers.emplace_back("reynolds", point.reynolds);
    entry.numbers.emplace_back("seconds", point.study.seconds);
    entry.flags.emplace_back("passed", point.study.passed);
    entry.lists["goals"] =
        point.failure.empty() ? goal_entries(point.study) : std::vector<Report::Entry>();
    entry.texts.emplace_back(
        point.failure.empty() ? "output" : "failure",
        point.failure.empty() ? (output.parent_path() / point.file).string() : point.failure);
  }
  const StudyRecord& shown = record.points[record.shown].study;
  report.set("sweep", std::move(points));
  report.set("sweep_key", record.key);
  report.set("passed", record.passed());
  report.set("tolerance", shown.tolerance);
  tell_table(sweep_table(record), report);
  for (const std::string& note : sweep_notes(record)) report.say(note);
  tell_left_out(shown, report);
}

}  // namespace knmesh
