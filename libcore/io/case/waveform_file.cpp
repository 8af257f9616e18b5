#include "io/case/waveform_file.h"

#include <fmt/ranges.h>

#include <algorithm>
#include <map>
#include <regex>

#include "base/error.h"
#include "base/table_text.h"
#include "base/text.h"
#include "base/text_file.h"

namespace knmesh {
namespace {

constexpr std::size_t kLongestHeading = 200;

/// The separator with which a line begins with two numbers. Notes may follow them.
std::optional<char> separator_of_numbers(std::string_view line) {
  for (const char separator : kSeparators) {
    TableRow row = cells_of(line, separator);
    std::erase(row, "");
    if (row.size() >= 2 && is_number(row[0]) && is_number(row[1])) return separator;
  }
  return {};
}

/// The cells of a line above the numbers, if there is one for each column.
std::optional<TableRow> headings_in(std::string_view line, char separator, std::size_t width) {
  const std::string text(truncated(line.substr(std::min(line.find_first_not_of('#'), line.size())),
                                   width * kLongestHeading));
  // A column of notes may be empty in the first row.
  if (TableRow row = cells_of(text, separator);
      row.size() == width || (row.size() > width && separator != ' '))
    return row;
  // Headings may have spaces within them, as in "Time (s) Flow rate (ml/s)".
  TableRow row = cells_of(replaced(replaced(text, ")", ")|"), "]", "]|"), '|');
  return row.size() == width ? std::optional(row) : std::nullopt;
}

/// The unit in a heading such as "time (ms)", "t/ms", "Flow in ml/s" or "ml/s".
std::string unit_in_heading(const std::string& heading, Quantity quantity) {
  static const std::regex kBracketed(R"([(\[]\s*(.*[^-\s])\s*[)\]]\s*$)");
  const std::string text(truncated(heading, kLongestHeading));
  if (std::smatch found; std::regex_search(text, found, kBracketed)) return found[1];
  for (std::size_t from = 0; from < text.size();
       from = std::min(text.find_first_of(" _/,", from), text.size()) + 1) {
    for (const std::string& unit : {text.substr(from), replaced(text.substr(from), "_", "/")}) {
      if (is_quantity("1 " + unit, quantity)) return unit;
      if (is_quantity("1 " + lower_case(unit), quantity)) return lower_case(unit);
    }
  }
  return "";
}

/// The headings of the columns, with any units from a second row. They are empty if there are none.
TableRow header_of(std::span<const std::string_view> above, char separator, std::size_t width) {
  TableRow header(width);
  for (int rows = 0; !above.empty() && rows < 2; above = above.first(above.size() - 1)) {
    if (above.back().find_first_not_of(" \t,;|\"#-=") == std::string_view::npos) continue;
    const std::optional<TableRow> row = headings_in(above.back(), separator, width);
    if (!row) break;
    for (std::size_t k = 0; k < width; ++k)
      header[k] = std::string(trimmed((*row)[k] + " " + header[k]));
    ++rows;
  }
  return header;
}

struct Columns {
  std::size_t time;
  std::size_t value;
};

Columns choose_columns(const TableRow& header, const TableRow& first, const std::string& name,
                       const std::optional<std::string>& wanted) {
  static const std::regex kTime(R"((^|[\s_])(t|time)([^a-z]|$))");
  const bool has_header = std::ranges::count(header, "") + 2 <= std::ssize(header);
  // A column without a heading holds row numbers.
  std::vector<std::size_t> used;
  for (std::size_t k = 0; k < first.size(); ++k) {
    if (is_number(first[k]) && !(has_header && header[k].empty())) used.push_back(k);
  }
  const auto timed = std::ranges::find_if(used, [&](std::size_t k) {
    return std::regex_search(lower_case(truncated(header[k], kLongestHeading)), kTime);
  });
  const std::size_t time = timed != used.end() ? *timed : used.empty() ? 0 : used[0];
  std::erase(used, time);
  if (wanted) {
    std::erase_if(used, [&](std::size_t k) {
      const std::string heading = lower_case(header[k]);
      return *wanted != std::to_string(k + 1) && lower_case(*wanted) != heading &&
             lower_case(*wanted) != trimmed(heading.substr(0, heading.find_first_of("([")));
    });
  }
  if (used.size() == 1) return {time, used[0]};
  const std::string columns = has_header
                                  ? fmt::format("the columns '{}'", fmt::join(header, "', '"))
                                  : fmt::format("{} columns", first.size());
  if (wanted)
    throw InputError("{} has no one column '{}' of values; it has {}", name, *wanted, columns);
  throw InputError(
      "{} has {}, so choose that of the values with column = \"NAME\" or its number; decimal "
      "commas need semicolons or tabs between the columns",
      name, columns);
}

}  // namespace

WaveformTable parse_waveform(std::string_view text, const std::string& name, Quantity quantity,
                             const std::optional<std::string>& column) {
  const std::string plain = with_plain_signs(text);
  const std::vector<std::string_view> lines = split(plain, '\n');
  const auto start = std::ranges::find_if(
      lines, [](std::string_view line) { return separator_of_numbers(line).has_value(); });
  if (start == lines.end()) throw InputError("{} has no row with a time and a value", name);
  const char separator = separator_of_numbers(*start).value_or(' ');
  const TableRow first = cells_of(*start, separator);
  const TableRow header = header_of({lines.begin(), start}, separator, first.size());
  const Columns columns = choose_columns(header, first, name, column);

  std::vector<std::pair<double, double>> rows;
  TableNumbers number;
  for (auto line = lines.begin(); line != lines.end(); ++line) {
    const std::string place = fmt::format("{}:{}", name, line - lines.begin() + 1);
    if (!has_cells(*line, place)) continue;
    TableRow row = cells_of(*line, separator);
    // Titles, notes and repeated headers have no number in either column.
    if (!(columns.time < row.size() && is_number(row[columns.time])) &&
        !(line > start && std::ranges::any_of(row, is_number)) &&
        !(line > start && separator_of_numbers(*line)))
      continue;
    if (row.size() > first.size() && is_number(row[first.size()]))
      throw InputError("{}: expected {} columns but found {}", place, first.size(), row.size());
    row.resize(std::max(row.size(), first.size()));
    const double time = number(row[columns.time], place, "time");
    rows.emplace_back(time, number(row[columns.value], place, "value"));
    if (std::ssize(rows) > kMostWaveformRows)
      throw InputError("{} has more than {} rows, which is the limit", name, kMostWaveformRows);
  }
  // SimVascular's solver begins its files with the numbers of rows and of Fourier modes.
  if (rows.size() > 2 && rows[0].first == static_cast<double>(rows.size() - 1) &&
      rows[0].first > rows[1].first && rows[1].first < rows[2].first)
    rows.erase(rows.begin());
  if (rows.front().first > rows.back().first) std::ranges::reverse(rows);
  rows.erase(std::ranges::unique(rows).begin(), rows.end());
  WaveformTable table{{},
                      {},
                      unit_in_heading(header[columns.time], Quantity::kTime),
                      unit_in_heading(header[columns.value], quantity)};
  for (const auto& [time, value] : rows) {
    if (!table.times.empty() && time <= table.times.back()) {
      throw InputError("{}: the times in column {} must increase, but {:g} follows {:g}", name,
                       columns.time + 1, time, table.times.back());
    }
    table.times.push_back(time);
    table.values.push_back(value);
  }
  return table;
}

}  // namespace knmesh
