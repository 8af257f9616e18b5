#pragma once

#include <array>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

// The lines of a table that a spreadsheet or a script has saved as text.

namespace knmesh {

using TableRow = std::vector<std::string>;

/// The separators are tried in this order. A space stands for any run of blanks.
inline constexpr std::array kSeparators{';', '\t', ',', '|', ' '};

/// Splits a line into cells, without quotes, a comment, or trailing empty cells.
TableRow cells_of(std::string_view line, char separator);

/// Whether a line holds anything but separators and a comment. Throws an InputError that begins
/// with `place` if it holds an error value of a spreadsheet.
bool has_cells(std::string_view line, std::string_view place);

bool is_number(const std::string& cell);

/// Reads the numbers of one table, which must all have the same decimal mark.
class TableNumbers {
 public:
  /// `place` and `column` are for the InputError.
  double operator()(const std::string& cell, std::string_view place, std::string_view column);

 private:
  std::optional<char> decimal_mark_;
};

}  // namespace knmesh
