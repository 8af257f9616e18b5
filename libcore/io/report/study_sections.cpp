#include "io/report/sections.h"

#include <algorithm>
#include <cmath>

#include "base/text.h"
#include "gridstudy/conclusion.h"
#include "gridstudy/descriptions.h"
#include "gridstudy/error_bar.h"
#include "gridstudy/sweep_table.h"
#include "io/report/chart.h"

namespace knmesh::page {
namespace {

/// The goal against each mesh's resolution, with the final error bar as a band.
Chart convergence_chart(const StudyRecord& record) {
  const Answer& answer = record.answer;
  const std::string& unit = record.units.unit;
  Chart chart{.x_label = "finest cells per reference length",
              .y_label = record.quantity() + (unit.empty() ? "" : " (" + unit + ")"),
              .band = Interval{answer.value - answer.error(), answer.value + answer.error()},
              .dashed = answer.extrapolated};
  for (const MeshRun& mesh : record.meshes) {
    chart.points.push_back({.x = std::log2(mesh.plan.resolution()),
                            .y = mesh.stationarity.value,
                            .is_hollow = mesh.plan.family != record.meshes[answer.mesh].plan.family,
                            .label = fmt::format("{:.4g}", mesh.plan.resolution())});
  }
  return chart;
}

std::string describe_error(const StudyRecord& record) {
  const Answer& answer = record.answer;
  if (!answer.has_error_bar) return "This is a rough value, without an error bar.";
  if (record.is_judged_by_force(answer)) {
    return fmt::format("It is small, so it is judged against the whole force: the bar is {}.",
                       format_share(record, answer.error()));
  }
  if (answer.is_zero()) return "A relative error is undefined for a value of zero.";
  return fmt::format("The error bar is {}.", format_share(record, answer.error()));
}

void add_card(Html& html, const StudyRecord& record) {
  const GoalUnits& units = record.units;
  const bool leads_with_size = units.dimensional_factor > 0;
  html.paragraph(fmt::format("The {}{} is",
                             leads_with_size ? units.dimensional_name : record.quantity(),
                             record.goal_title.substr(record.quantity().size())));
  html.paragraph(leads_with_size ? format_dimensional(record) : format_answer(record), "answer");
  std::string detail;
  if (leads_with_size) {
    detail = fmt::format("The {} is {}, based on {}. ", record.quantity(), format_answer(record),
                         units.basis);
  } else if (!units.basis.empty()) {
    detail = fmt::format("It is based on {}. ", units.basis);
  }
  html.paragraph(detail + describe_error(record), "detail");
}

std::string describe_convergence(const Answer& answer) {
  if (answer.convergence == Convergence::kUnknown)
    return "Too few similar meshes were run to show how the values converge.";
  if (answer.convergence != Convergence::kMonotonic)
    return "The values show no clear trend beyond their scatter, so they are not extrapolated, and "
           "the error bar covers the scatter.";
  std::string text = fmt::format("The values converge at order {:.2g}.", answer.order.value_or(0));
  if (answer.extrapolated)
    text += fmt::format(" Extrapolation to zero cell size gives {:.5g} (the dashed line).",
                        *answer.extrapolated);
  return text;
}

}  // namespace

void add_answers(Html& html, const StudyRecord& record) {
  const std::vector<StudyRecord> goals = by_goal(record);
  html.group("cards", [&] {
    for (const StudyRecord& goal : goals) html.group("card", [&] { add_card(html, goal); });
  });
  html.paragraph(
      fmt::format("The flow is {}, and the tolerance of {} is {}.",
                  name_of(record.meshes[record.answer.mesh].stationarity.regime, kRegimeNames),
                  format_tolerance(record),
                  record.passed ? "met" : "not met; the warnings say why"),
      record.passed ? "passed" : "missed");
}

void add_errors(Html& html, const StudyRecord& record) {
  using Part = double Answer::*;
  constexpr std::array<std::pair<const char*, Part>, 5> kParts{
      {{"Discretisation (finite cell size)", &Answer::discretisation},
       {"Time averaging (finite averaging window)", &Answer::averaging},
       {"Iterative error (remaining initial transient)", &Answer::iterative_error},
       {"Compressibility (finite lattice Mach number)", &Answer::compressibility},
       {"Domain (finite size of the automatic wind tunnel)", &Answer::domain}}};
  std::vector<Html::Row> rows{{"Source of error"}};
  for (const auto& [name, part] : kParts) rows.push_back({name});
  rows.push_back({"Sum"});
  const std::vector<StudyRecord> goals = by_goal(record);
  for (std::size_t k = 0; k < goals.size(); ++k) {
    const Answer& answer = goals[k].answer;
    if (!answer.has_error_bar) continue;
    rows[0].push_back(short_name(record, k) +
                      (goals[k].is_judged_by_force(answer) ? ", of the whole force" : ""));
    for (std::size_t row = 0; row < kParts.size(); ++row)
      rows[row + 1].push_back(format_share(goals[k], answer.*kParts[row].second, false));
    rows.back().push_back(format_share(goals[k], answer.error(), false));
  }
  if (rows[0].size() > 1) html.table(rows);
  html.paragraph("The error bar does not include:");
  html.list(record.left_out);
}

void add_convergence(Html& html, const StudyRecord& record, const CaseUnits& units) {
  const std::vector<StudyRecord> goals = by_goal(record);
  html.paragraph(
      fmt::format("The shaded band is the error bar of the answer. A hollow point only "
                  "prepared the others. All runs together took {}.",
                  format_duration(record.seconds)));
  html.group("pair", [&] {
    for (const StudyRecord& goal : goals) {
      html.drawing(fmt::format("The {} on each mesh. {}", goal.goal_title,
                               describe_convergence(goal.answer)),
                   convergence_chart(goal).svg());
    }
  });
  std::vector<Html::Row> rows{{"Mesh", "Finest cells per reference length", "Levels",
                               "Effective cells", "Lattice velocity", "Flow regime",
                               "Simulated time", "Wall time (s)"}};
  for (std::size_t k = 0; k < goals.size(); ++k)
    rows[0].push_back(short_name(record, k) +
                      (goals[k].units.unit.empty() ? "" : " (" + goals[k].units.unit + ")"));
  for (const MeshRun& mesh : record.meshes) {
    Html::Row row{std::to_string(rows.size()),
                  fmt::format("{:.4g}", mesh.plan.resolution()),
                  std::to_string(mesh.plan.levels),
                  fmt::format("{:.0f}", mesh.effective_cells),
                  fmt::format("{:g}", mesh.plan.lattice_velocity),
                  std::string(mesh.is_cut_short ? "stopped early"
                                                : name_of(mesh.stationarity.regime, kRegimeNames)),
                  units.format_time(mesh.flow_time, 3),
                  fmt::format("{:.1f}", mesh.seconds)};
    for (std::size_t k = 0; k < goals.size(); ++k)
      row.push_back(fmt::format("{:.5g}", mesh.goal(k).stationarity.value));
    rows.push_back(std::move(row));
  }
  html.table(rows);
}

}  // namespace knmesh::page
