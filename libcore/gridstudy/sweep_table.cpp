#include "gridstudy/sweep_table.h"

#include <fmt/ranges.h>

#include "base/text.h"
#include "checks/codes.h"
#include "gridstudy/descriptions.h"
#include "io/csv.h"
#include "physics/quantities.h"

namespace knmesh {
namespace {

bool shows_reynolds(const SweepRecord& record) {
  return !record.key.ends_with("reynolds") &&
         std::ranges::any_of(record.points, [&](const SweepPoint& point) {
           return point.reynolds != record.points[0].reynolds;
         });
}

std::string with_unit(const std::string& name, const std::string& unit) {
  return unit.empty() ? name : fmt::format("{} ({})", name, unit);
}

/// The name of what a coefficient stands for.
std::string dimensional_name(const StudyRecord& record, std::size_t goal) {
  const StudyGoal& own = goal == 0 ? record : record.other_goals[goal - 1];
  return own.units.dimensional_name + short_name(record, goal).substr(own.goal.size());
}

}  // namespace

std::string short_name(const StudyRecord& record, std::size_t goal) {
  const StudyGoal& own = goal == 0 ? record : record.other_goals[goal - 1];
  const bool has_one_owner =
      std::ranges::all_of(record.other_goals,
                          [&](const StudyGoal& other) {
                            return other.goal_owner.empty() || other.goal_owner == own.goal_owner;
                          }) &&
      (record.goal_owner.empty() || record.goal_owner == own.goal_owner);
  return has_one_owner || own.goal_owner.empty() ? own.goal : own.goal + ":" + own.goal_owner;
}

TextTable sweep_table(const SweepRecord& record) {
  const StudyRecord& shown = record.points[record.shown].study;
  const std::vector<StudyRecord> heads = by_goal(shown);
  const bool has_typed_units = std::ranges::any_of(record.points, has_unit, &SweepPoint::text);
  TextTable rows{{has_typed_units ? record.key : record.label()}};
  if (shows_reynolds(record)) rows[0].emplace_back("Re");
  for (std::size_t k = 0; k < heads.size(); ++k) {
    rows[0].push_back(heads[k].quantity() + short_name(shown, k).substr(heads[k].goal.size()));
    if (heads[k].units.dimensional_factor > 0) rows[0].push_back(dimensional_name(shown, k));
  }
  rows[0].emplace_back("tolerance");
  for (const SweepPoint& point : record.points) {
    std::vector<std::string> row{point.text};
    if (shows_reynolds(record)) row.push_back(fmt::format("{:g}", rounded(point.reynolds, 4)));
    for (const StudyRecord& goal :
         point.failure.empty() ? by_goal(point.study) : std::vector<StudyRecord>()) {
      row.push_back(format_answer(goal) + (goal.is_judged_by_force(goal.answer) ? " *" : ""));
      if (goal.units.dimensional_factor > 0) row.push_back(format_dimensional(goal));
    }
    row.resize(rows[0].size() - 1);
    row.emplace_back(!point.failure.empty() ? "failed" : point.study.passed ? "met" : "missed");
    rows.push_back(std::move(row));
  }
  return rows;
}

std::vector<std::string> sweep_notes(const SweepRecord& record) {
  std::vector<std::string> notes;
  std::vector<std::vector<StudyRecord>> points;
  for (const SweepPoint& point : record.points) {
    if (point.failure.empty()) points.push_back(by_goal(point.study));
  }
  bool has_asterisk = false;
  for (std::size_t k = 0; k < points.back().size(); ++k) {
    const StudyRecord& goal = points.back()[k];
    bool differs = false;
    for (const std::vector<StudyRecord>& goals : points) {
      differs = differs || goals[k].units.basis != goal.units.basis;
      has_asterisk = has_asterisk || goals[k].is_judged_by_force(goals[k].answer);
    }
    if (goal.units.basis.empty()) continue;
    notes.push_back(
        fmt::format("The {} is based on {}{}.", goal.goal_title, goal.units.basis,
                    differs ? " in the last row, and on each point's own in the others" : ""));
  }
  if (has_asterisk)
    notes.emplace_back(
        "* It is small beside the whole force, so the tolerance is a fraction of that force.");
  return notes;
}

Warnings sweep_warnings(const SweepRecord& record) {
  Warnings all;
  for (const SweepPoint& point : record.points) {
    for (Warning warning : point.study.warnings) {
      const auto has_like = [&](const SweepPoint& other) {
        return std::ranges::count(other.study.warnings, warning.code, &Warning::code) > 0;
      };
      // A thin edge, say, is the same at every point but for its place.
      const bool is_common = !warning.is(codes::kToleranceMissed) &&
                             !warning.is(codes::kCompressibleFlow) &&
                             std::ranges::all_of(record.points, has_like);
      if (is_common && &point != &record.points[record.shown]) continue;
      const bool is_same = std::ranges::all_of(record.points, [&](const SweepPoint& other) {
        return std::ranges::count(other.study.warnings, warning) > 0;
      });
      if (!is_common || !is_same) {
        warning.message =
            fmt::format("at {} = {}{}, {}", record.key, point.text,
                        is_common ? " and likewise at the other points" : "", warning.message);
      }
      all.push_back(warning);
    }
  }
  return all;
}

std::string sweep_csv(const SweepRecord& record) {
  const StudyRecord& shown = record.points[record.shown].study;
  const std::vector<StudyRecord> heads = by_goal(shown);
  std::vector<std::string> header{csv_cell(record.label())};
  if (shows_reynolds(record)) header.emplace_back("reynolds");
  const auto add_columns = [&](const std::string& name, const std::string& unit) {
    for (const char* end : {"", "_error"})
      header.push_back(csv_cell(with_unit(replaced(name, " ", "_") + end, unit)));
  };
  for (std::size_t k = 0; k < heads.size(); ++k) {
    const GoalUnits& units = heads[k].units;
    add_columns(short_name(shown, k), units.unit);
    if (units.dimensional_factor > 0)
      add_columns(dimensional_name(shown, k), units.dimensional_unit);
  }
  std::string text = fmt::format("{},passed\n", fmt::join(header, ","));
  for (const SweepPoint& point : record.points) {
    std::vector<std::string> row{point.number ? fmt::format("{}", *point.number)
                                              : csv_cell(point.text)};
    if (shows_reynolds(record)) row.push_back(fmt::format("{:.9g}", point.reynolds));
    const auto add_values = [&](const Answer& answer, double factor) {
      row.push_back(fmt::format("{:.9g}", factor * answer.value));
      row.push_back(answer.has_error_bar ? fmt::format("{:.9g}", factor * answer.error()) : "");
    };
    for (const StudyRecord& goal :
         point.failure.empty() ? by_goal(point.study) : std::vector<StudyRecord>()) {
      add_values(goal.answer, 1);
      if (goal.units.dimensional_factor > 0) add_values(goal.answer, goal.units.dimensional_factor);
    }
    row.resize(header.size());
    text += fmt::format("{},{}\n", fmt::join(row, ","), point.study.passed);
  }
  return text;
}

}  // namespace knmesh
