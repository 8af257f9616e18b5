#include "io/report/sections.h"

#include "base/text.h"
#include "gridstudy/sweep_table.h"
#include "io/report/chart.h"

namespace knmesh::page {
namespace {

/// A point of a sweep that has an answer, with its goals.
struct Solved {
  const SweepPoint* point;
  double place;
  std::vector<StudyRecord> goals;
};

std::vector<Solved> solved_points(const SweepRecord& record) {
  const bool has_numbers = std::ranges::all_of(
      record.points, [](const SweepPoint& point) { return point.number.has_value(); });
  std::vector<Solved> solved;
  for (const SweepPoint& point : record.points) {
    const auto place = static_cast<double>(solved.size());
    if (point.failure.empty())
      solved.push_back(
          {&point, has_numbers ? point.number.value_or(0) : place, by_goal(point.study)});
  }
  std::ranges::stable_sort(solved, {}, &Solved::place);
  return solved;
}

double bar_of(const Answer& answer) { return answer.has_error_bar ? answer.error() : 0; }

/// The chart of a goal, or of what it stands for if it is a coefficient.
Chart goal_chart(const SweepRecord& record, const std::vector<Solved>& solved, std::size_t number,
                 bool is_dimensional) {
  const StudyRecord& first = solved[0].goals[number];
  const std::string& unit = is_dimensional ? first.units.dimensional_unit : first.units.unit;
  Chart chart{record.label(), (is_dimensional ? first.units.dimensional_name : first.quantity()) +
                                  (unit.empty() ? "" : " (" + unit + ")")};
  for (const auto& [point, place, goals] : solved) {
    const Answer& answer = goals[number].answer;
    const double factor = is_dimensional ? goals[number].units.dimensional_factor : 1;
    chart.points.push_back({place, factor * answer.value, 0, factor * bar_of(answer),
                            !answer.has_error_bar,
                            point->number == place ? "" : std::string(truncated(point->text, 14))});
  }
  return chart;
}

void add_drag_polar(Html& html, const std::vector<Solved>& solved) {
  const std::vector<StudyRecord>& first = solved[0].goals;
  const auto drag = std::ranges::find(first, "drag", &StudyRecord::goal) - first.begin();
  const auto lift = std::ranges::find(first, "lift", &StudyRecord::goal) - first.begin();
  if (std::max(drag, lift) == std::ssize(first) || first[drag].goal_owner != first[lift].goal_owner)
    return;
  Chart chart{first[drag].quantity(), first[lift].quantity()};
  for (const Solved& point : solved) {
    const Answer& x = point.goals[drag].answer;
    const Answer& y = point.goals[lift].answer;
    chart.points.push_back(
        {x.value, y.value, bar_of(x), bar_of(y), !x.has_error_bar || !y.has_error_bar});
  }
  html.drawing("The drag polar.", chart.svg());
}

}  // namespace

std::vector<FlowCondition> common_conditions(const SweepRecord& record) {
  std::vector<FlowCondition> common = record.points[0].conditions;
  for (const SweepPoint& point : record.points) {
    std::erase_if(common, [&](const FlowCondition& condition) {
      return std::ranges::count(point.conditions, condition) == 0;
    });
  }
  return common;
}

void add_sweep_table(Html& html, const SweepRecord& record) {
  html.table(sweep_table(record));
  std::string notes;
  for (const std::string& note : sweep_notes(record)) notes += note + " ";
  html.paragraph(notes, "detail");
  html.paragraph(
      fmt::format(
          "The tolerance of {:g}% is {}.", 100 * record.points[record.shown].study.tolerance,
          record.passed() ? "met at every point" : "not met at every point; the warnings say why"),
      record.passed() ? "passed" : "missed");
}

void add_curves(Html& html, const SweepRecord& record) {
  const std::vector<Solved> solved = solved_points(record);
  html.section("curves", record.key == "angle" ? "Polar" : "Curves");
  html.group("pair", [&] {
    for (std::size_t k = 0; k < solved[0].goals.size(); ++k) {
      const StudyRecord& goal = solved[0].goals[k];
      html.drawing(fmt::format("The {}, with its error bars.", goal.goal_title),
                   goal_chart(record, solved, k, false).svg());
      if (goal.units.dimensional_factor != solved.back().goals[k].units.dimensional_factor) {
        html.drawing(fmt::format("The {}, with its error bars.", goal.units.dimensional_name),
                     goal_chart(record, solved, k, true).svg());
      }
    }
    if (record.key.ends_with("angle")) add_drag_polar(html, solved);
  });
}

void add_points(Html& html, const SweepRecord& record) {
  std::vector<Html::Row> rows{{record.key, "Flow regime", "Meshes",
                               "Finest cells per reference length", "Wall time (s)", "Result"}};
  for (const SweepPoint& point : record.points) {
    if (!point.failure.empty()) {
      html.paragraph(fmt::format("At {} = {}, {}.", record.key, point.text, point.failure),
                     "missed");
      continue;
    }
    const MeshRun& mesh = point.study.meshes[point.study.answer.mesh];
    rows.push_back({point.text, std::string(name_of(mesh.stationarity.regime, kRegimeNames)),
                    std::to_string(point.study.meshes.size()),
                    fmt::format("{:.4g}", mesh.plan.resolution()),
                    fmt::format("{:.1f}", point.study.seconds), point.file});
  }
  html.paragraph(
      "Each point is a grid study of its own, and knmesh-report shows any of their results.");
  html.table(rows);
}

}  // namespace knmesh::page
