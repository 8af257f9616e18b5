#include "results/profile.h"

#include <algorithm>
#include <utility>

#include "base/error.h"
#include "base/table_text.h"
#include "base/text.h"
#include "base/text_file.h"

namespace knmesh {
namespace {

using Row = TableRow;

Row lower_cells_of(std::string_view line, char separator) {
  return cells_of(lower_case(line), separator);
}

std::optional<Line> find_line(std::string_view text) {
  std::string name = replaced(replaced(lower_case(text), " ", ""), "_", "");
  if (name.size() == 4 && name[0] >= 'u' && name[0] <= 'w')
    name = std::string{'u', kAxisNames[name[0] - 'u']} + name.substr(1);
  for (int k = 0; k < 9; ++k) {
    if (const Line line{k / 3, k % 3}; name == line.name()) return line;
  }
  return {};
}

/// The column layout of a file.
struct Layout {
  char separator;
  /// The column indices. A two-column table has no `line`.
  std::optional<std::size_t> line;
  std::size_t position;
  std::size_t value;
  std::size_t width;
  /// This is empty if the file has no header.
  Row header;
};

std::optional<Layout> layout_of_header(const Row& row, char separator) {
  const auto place = [&](auto&& matches) -> std::optional<std::size_t> {
    if (std::ranges::count_if(row, matches) != 1) return {};
    return std::ranges::find_if(row, matches) - row.begin();
  };
  // Ignore a unit or a scale, as in "y/L" and "value [m/s]".
  const auto among = [](std::initializer_list<std::string_view> names) {
    return [all = std::vector(names)](const std::string& cell) {
      return std::ranges::count(all, cell.substr(0, cell.find_first_of(" /([*"))) > 0;
    };
  };
  const auto line = place(among({"line"}));
  auto position = place(among({"position"}));
  auto value = place(among({"value"}));
  if (row.size() == 2 && !position) position = place(among({"x", "y", "z"}));
  if (row.size() == 2 && !value)
    value = place(among({"u", "v", "w", "ux", "uy", "uz", "velocity"}));
  if (!position || !value) return {};
  return Layout{separator, line, *position, *value, row.size(), row};
}

/// Infers the layout from a header, or else from a data row.
std::optional<Layout> layout_of(std::string_view text) {
  for (const char separator : kSeparators) {
    const Row row = lower_cells_of(text, separator);
    if (std::optional<Layout> layout = layout_of_header(row, separator)) return layout;
    // A table need not begin in a sheet's first column.
    const std::size_t first = std::ranges::find_if_not(row, &std::string::empty) - row.begin();
    const std::size_t count = row.size() - first;
    if (count < 2 || count > 3 || !is_number(row.back()) || !is_number(row[row.size() - 2]))
      continue;
    if (count == 2) return Layout{separator, {}, first, first + 1, row.size(), {}};
    if (find_line(row[first]))
      return Layout{separator, first, first + 1, first + 2, row.size(), {}};
  }
  return {};
}

/// Whether a line that fits no layout is a malformed data row rather than a title.
bool looks_like_point(std::string_view text) {
  return std::ranges::any_of(kSeparators, [&](char separator) {
    const Row row = lower_cells_of(text, separator);
    if (row.size() < 2) return false;
    return find_line(row[0]) ? is_number(row[1])
                             : is_number(row[0]) && (row.size() == 2 || is_number(row[1]));
  });
}

class Parser {
 public:
  Parser(const std::string& origin, const Case& setup, std::optional<Line> wanted, bool has_header)
      : origin_(origin), setup_(setup), wanted_(wanted), has_header_(has_header) {}

  void take(std::string_view text) {
    ++number_;
    if (!has_cells(text, place())) return;
    if (!layout_) layout_ = layout_of(text);
    if (!layout_) {
      if (!has_header_ && looks_like_point(text))
        reject(
            "expected a line's name, a position and a value, or only a position and a value; "
            "decimal commas need semicolons or tabs between the columns");
      return;
    }
    const Row row = lower_cells_of(text, layout_->separator);
    const bool of_units = std::exchange(after_header_, row == layout_->header) &&
                          std::ranges::none_of(row, [](const std::string& cell) {
                            return is_number(cell) || find_line(cell);
                          });
    if (!after_header_ && !of_units) add_point(*layout_, row);
  }

  std::vector<Profile> finish() {
    if (profiles_.empty()) {
      throw InputError(
          "{} has no reference points{}", origin_,
          wanted_ && layout_
              ? " of " + wanted_->name()
              : "; expected the header line,position,value and one row for each point");
    }
    for (Profile& profile : profiles_) {
      std::vector<std::pair<double, double>> points;
      points.reserve(profile.values.size());
      for (std::size_t k = 0; k < profile.values.size(); ++k)
        points.emplace_back(profile.positions[k], profile.values[k]);
      std::ranges::sort(points);
      for (std::size_t k = 0; k < points.size(); ++k)
        std::tie(profile.positions[k], profile.values[k]) = points[k];
    }
    std::ranges::sort(profiles_, {}, [](const Profile& profile) { return profile.line.name(); });
    return profiles_;
  }

 private:
  [[nodiscard]] std::string place() const { return fmt::format("{}:{}", origin_, number_); }
  [[noreturn]] void reject(const std::string& problem) const {
    throw InputError("{}: {}", place(), problem);
  }

  void add_point(const Layout& layout, const Row& row) {
    const std::size_t needed =
        std::max({layout.line.value_or(0), layout.position, layout.value}) + 1;
    if (row.size() < needed || row.size() > layout.width) {
      reject(fmt::format("expected {} columns but found {}{}", layout.width, row.size(),
                         layout.separator == ',' && row.size() > layout.width
                             ? "; decimal commas need semicolons or tabs between the columns"
                             : ""));
    }
    for (const std::size_t column :
         {layout.line.value_or(layout.value), layout.position, layout.value})
      require_decoded(row[column], place());
    const std::optional<Line> line = layout.line ? find_line(row[*layout.line]) : wanted_;
    if (!line && !layout.line)
      reject(
          "a table of two columns does not name its line; name it with a flag such as --line "
          "'ux(y)'");
    if (!line || std::max(line->component, line->axis) >= setup_.dimension) {
      reject(fmt::format("'{}' is not a line of a {}D flow; write ux(y) for the x-velocity along y",
                         layout.line ? row[*layout.line] : line.value_or(Line{}).name(),
                         setup_.dimension));
    }
    const double position = numbers_(row[layout.position], place(), "position");
    const double value = numbers_(row[layout.value], place(), "value");
    if (wanted_.value_or(*line) != *line) return;
    const double size = setup_.size[line->axis];
    const double low = setup_.origin[line->axis];
    if (position - low < -1e-6 * size || position - low > (1 + 1e-6) * size) {
      reject(fmt::format(
          "the position {:.10g} is outside the domain, where {} runs from {:.10g} to {:.10g}{}",
          position, kAxisNames[line->axis], low, low + size,
          layout.header.empty() && !layout.line
              ? "; if the values come first, add the header value,position"
              : ""));
    }
    auto profile = std::ranges::find(profiles_, *line, &Profile::line);
    if (profile == profiles_.end()) profile = profiles_.insert(profile, {*line, {}, {}});
    profile->positions.push_back(position);
    profile->values.push_back(value);
  }

  const std::string& origin_;
  const Case& setup_;
  std::optional<Line> wanted_;
  /// If the file has a header, any line above it that is not a data row is a title.
  bool has_header_;
  bool after_header_ = false;
  int number_ = 0;
  std::optional<Layout> layout_;
  TableNumbers numbers_;
  std::vector<Profile> profiles_;
};

}  // namespace

Line line_named(std::string_view name) {
  if (const std::optional<Line> line = find_line(name)) return *line;
  throw InputError("'{}' is not a line; write ux(y) for the x-velocity along y", name);
}

std::vector<Profile> parse_profiles(std::string_view text, const std::string& origin,
                                    const Case& setup, std::optional<Line> line) {
  const std::string plain = with_plain_signs(text);
  const std::vector<std::string_view> rows = split(plain, '\n');
  std::optional<Layout> first;
  for (auto row = rows.begin(); row != rows.end() && !first; ++row) first = layout_of(*row);
  Parser parser(origin, setup, line, first && !first->header.empty());
  for (const std::string_view row : rows) parser.take(row);
  return parser.finish();
}

std::vector<Profile> read_profiles(const std::filesystem::path& path, const Case& setup,
                                   std::optional<Line> line) {
  return parse_profiles(read_text_file(path), path.string(), setup, line);
}

}  // namespace knmesh
