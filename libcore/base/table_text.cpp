#include "base/table_text.h"

#include "base/error.h"
#include "base/text.h"

namespace knmesh {

TableRow cells_of(std::string_view line, char separator) {
  TableRow cells(1);
  bool quoted = false;
  for (const char letter : line.substr(0, line.find('#'))) {
    const bool blank = letter == ' ' || letter == '\t';
    if (letter == '"') {
      quoted = !quoted;
    } else if (quoted || (separator == ' ' ? !blank : letter != separator)) {
      cells.back() += letter;
    } else if (separator != ' ' || !cells.back().empty()) {
      cells.emplace_back();
    }
  }
  for (std::string& cell : cells) cell = std::string(trimmed(cell));
  while (!cells.empty() && cells.back().empty()) cells.pop_back();
  return cells;
}

bool has_cells(std::string_view line, std::string_view place) {
  const std::size_t comment = line.find('#');
  for (const char* mark : {"#N/A", "#REF!", "#DIV/0!", "#VALUE!", "#NUM!", "#NAME?"}) {
    if (comment != std::string_view::npos && line.substr(comment).starts_with(mark))
      throw InputError("{}: a table cell contains the spreadsheet error {}", place, mark);
  }
  return line.substr(0, comment).find_first_not_of(" \t,;|\"") != std::string_view::npos;
}

bool is_number(const std::string& cell) { return parse_exported_number(cell).has_value(); }

double TableNumbers::operator()(const std::string& cell, std::string_view place,
                                std::string_view column) {
  const std::optional<double> number = parse_exported_number(cell);
  if (!number) throw InputError("{}: the {} '{}' is not a finite number", place, column, cell);
  if (const std::size_t mark = cell.find_first_of(",."); mark != std::string::npos) {
    if (decimal_mark_.value_or(cell[mark]) != cell[mark]) {
      throw InputError("{}: the {} '{}' has a different decimal mark from the numbers before it",
                       place, column, cell);
    }
    decimal_mark_ = cell[mark];
  }
  return *number;
}

}  // namespace knmesh
