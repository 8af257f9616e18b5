#include "io/report/page.h"

#include <fmt/ranges.h>

#include <fstream>

#include "base/error.h"
#include "base/text.h"
#include "checks/checks.h"
#include "gridstudy/descriptions.h"
#include "gridstudy/record_file.h"
#include "gridstudy/sweep_table.h"
#include "io/atomic_file.h"
#include "io/report/sections.h"

namespace knmesh::page {
namespace {

std::string mark_of(double fingerprint) {
  return fmt::format(R"(<meta name="knmesh-study" content="{:.0f}">)", fingerprint);
}

void add_warnings(Html& html, const Warnings& warnings) {
  html.section("warnings", "Warnings");
  std::vector<std::string> items;
  for (const Warning& warning : warnings)
    items.push_back(fmt::format("{}: {}.", warning.code, warning.message));
  items.empty() ? html.paragraph("There are no warnings.") : html.list(items);
}

/// Repeats the warnings that change what an answer means beside it, and points to the others.
void add_cautions(Html& html, const Warnings& warnings) {
  int others = 0;
  for (const Warning& warning : warnings) {
    const bool is_grave = warning.is(codes::kCompressibleFlow) || warning.is(codes::kUnitAssumed);
    if (is_grave) html.paragraph("Warning: " + warning.message + ".", "missed");
    others += is_grave ? 0 : 1;
  }
  if (others > 0)
    html.paragraph(fmt::format("See also the warning{} below.", others == 1 ? "" : "s"), "detail");
}

void add_setting(Html& html, const RunSections& sections,
                 const std::vector<FlowCondition>& conditions) {
  std::vector<std::array<std::string, 2>> facts;
  facts.reserve(conditions.size());
  for (const auto& [name, value] : conditions) facts.push_back({name, value});
  html.group("pair", [&] {
    sections.add_scene(html);
    html.facts(facts);
  });
}

void add_commands(Html& html, const Reader& run, const std::string& command) {
  const std::string history = fmt::format("{}", fmt::join(run.history(), "\n"));
  html.section("commands", "How to repeat it");
  html.paragraph(fmt::format("knmesh {} made this result with:", run.writer_version()));
  html.code(command.empty() ? history : command);
  if (!command.empty())
    html.folded_code(
        "The same meshes and runs with the separate tools (first create the folder that these "
        "commands use)",
        history);
  html.folded_code("The case file of the last run", run.setup().text);
}

}  // namespace

void check_name(const std::filesystem::path& path,
                const std::vector<std::filesystem::path>& others) {
  const std::string extension = lower_case(path.extension().string());
  if (extension != ".html" && extension != ".htm")
    throw InputError("the report is a web page, so the name {} must end in .html", path.string());
  check_output(path, others);
  for (const std::filesystem::path& other : others) {
    if (resolved_output(other) == resolved_output(path))
      throw InputError("the report would replace {}; choose another name", other.string());
  }
}

bool is_report_of(const std::filesystem::path& path, double fingerprint) {
  std::string head(1024, ' ');
  std::ifstream(path).read(head.data(), std::ssize(head));
  return head.find(mark_of(fingerprint)) != std::string::npos;
}

double expected_seconds(const Case& setup) {
  constexpr double kSecondsPerTriangle = 5e-5;
  double seconds = 3;
  for (const Body& body : setup.bodies) {
    if (body.surface)
      seconds += kSecondsPerTriangle * static_cast<double>(body.surface->facets.size());
  }
  return seconds;
}

Warnings write_page(const std::filesystem::path& path, const Reader& run) {
  std::optional<StudyRecord> record;
  std::optional<SweepRecord> sweep;
  if (const std::optional<std::string> text = run.study_text())
    record = parse_study_record(*text, "the result");
  if (const std::optional<std::string> text = run.sweep_text())
    sweep = parse_sweep_record(*text, "the result");
  if (record && record->meshes.empty())
    throw InputError("the grid convergence record in the result is damaged");
  const Case& setup = run.setup();
  const std::string which =
      sweep ? fmt::format(" at {} = {}", sweep->key, sweep->points[sweep->shown].text) : "";
  const RunSections sections(run, which);
  Warnings warnings = sweep ? sweep_warnings(*sweep) : record ? record->warnings : warnings_of(run);
  append(warnings, sections.warnings());

  Html html;
  html.section("answer", "Answer");
  add_setting(html, sections, sweep ? common_conditions(*sweep) : conditions_of(setup));
  if (sweep) {
    add_sweep_table(html, *sweep);
  } else if (record) {
    add_answers(html, *record);
  } else {
    html.paragraph(
        "This is a single run, so its results have no error bar. Use knmesh-auto to estimate the "
        "error.",
        "missed");
    sections.add_force_table(html);
  }
  sections.add_port_table(html);
  add_cautions(html, warnings);
  if (sweep) add_curves(html, *sweep);
  sections.add_waveforms(html);
  sections.add_surface(html);
  sections.add_flow(html);
  add_warnings(html, warnings);
  if (sweep) {
    html.section("points", "Points");
    add_points(html, *sweep);
  }
  if (record) {
    html.section("errors", "Error bar", which);
    add_errors(html, *record);
    html.section("convergence", "Convergence", which);
    add_convergence(html, *record, setup.units());
  }
  sections.add_mesh(html);
  sections.add_history(html);
  add_commands(html, run, sweep ? sweep->command : record ? record->command : "");
  write_file(path, html.document(sweep ? fmt::format("{}: sweep over {}", setup.name, sweep->key)
                                       : setup.title(),
                                 sweep    ? mark_of(sweep->fingerprint())
                                 : record ? mark_of(record->fingerprint)
                                          : ""));
  return warnings;
}

}  // namespace knmesh::page
