#include "io/report/page.h"

#include <fmt/ranges.h>

#include <fstream>

#include "base/error.h"
#include "base/text.h"
#include "checks/checks.h"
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

void add_commands(Html& html, const Reader& run, const std::optional<StudyRecord>& record) {
  const std::string history = fmt::format("{}", fmt::join(run.history(), "\n"));
  html.section("commands", "How to repeat it");
  html.paragraph(fmt::format("knmesh {} made this result with:", run.writer_version()));
  html.code(record ? record->command : history);
  if (record)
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
  if (const std::optional<std::string> text = run.study_text())
    record = parse_study_record(*text, "the result");
  if (record && record->meshes.empty())
    throw InputError("the grid convergence record in the result is damaged");
  Warnings warnings = record ? record->warnings : warnings_of(run);
  Html html;
  if (record) {
    add_answer(html, *record);
    add_convergence(html, *record);
  } else {
    html.section("answer", "Answer");
    html.paragraph(
        "This is a single run, so its results have no error bar. Use knmesh-auto to estimate the "
        "error.",
        "missed");
  }
  add_mesh(html, run);
  add_flow(html, run);
  append(warnings, add_bodies(html, run));
  add_ports(html, run);
  add_warnings(html, warnings);
  add_commands(html, run, record);
  write_file(path, html.document(run.setup().title(), record ? mark_of(record->fingerprint) : ""));
  return warnings;
}

}  // namespace knmesh::page
