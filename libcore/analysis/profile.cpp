#include "analysis/profile.h"

#include <algorithm>

#include "base/error.h"
#include "base/text.h"

namespace knmesh {
namespace {

using Row = std::vector<std::string>;

Row cells_of(std::string_view line) {
  Row cells;
  for (std::string_view cell : split(line, ',')) {
    cell = trimmed(cell);
    if (cell.size() >= 2 && cell.front() == '"' && cell.back() == '"') {
      cell = trimmed(cell.substr(1, cell.size() - 2));
    }
    cells.push_back(lower_case(cell));
  }
  while (!cells.empty() && cells.back().empty()) cells.pop_back();
  return cells;
}

Line line_named(const std::string& name, const std::string& place, int dimension) {
  for (int component = 0; component < dimension; ++component) {
    for (int axis = 0; axis < dimension; ++axis) {
      if (name == Line{component, axis}.name()) return {component, axis};
    }
  }
  throw InputError("{}: '{}' is not a line of a {}D flow; write ux(y) for the x-velocity along y",
                   place, name, dimension);
}

double number_in(const std::string& cell, const std::string& place, std::string_view column) {
  const std::optional<double> number = parse_number(cell);
  if (!number) throw InputError("{}: the {} '{}' is not a finite number", place, column, cell);
  return *number;
}

void add_point(const Row& row, const std::string& place, const Case& flow,
               std::vector<Profile>& profiles) {
  if (row.size() != 3) {
    throw InputError("{}: expected 3 cells (line,position,value) but found {}", place, row.size());
  }
  const Line line = line_named(row[0], place, flow.dimension);
  const double position = number_in(row[1], place, "position");
  const double size = flow.size[line.axis];
  if (position < -1e-6 * size || position > (1 + 1e-6) * size) {
    throw InputError("{}: the position {:g} is outside the domain, where {} runs from 0 to {:g}",
                     place, position, kAxisNames[line.axis], size);
  }
  auto profile = std::find_if(profiles.begin(), profiles.end(),
                              [&](const Profile& p) { return p.line == line; });
  if (profile == profiles.end()) profile = profiles.insert(profile, {line, {}, {}});
  profile->positions.push_back(position);
  profile->values.push_back(number_in(row[2], place, "value"));
}

}  // namespace

std::vector<Profile> parse_profiles(std::string_view text, const std::string& origin,
                                    const Case& flow) {
  std::vector<Profile> profiles;
  bool header_seen = false;
  int number = 0;
  const bool has_newlines = text.find('\n') != std::string_view::npos;
  for (const std::string_view line : split(text, has_newlines ? '\n' : '\r')) {
    const std::string place = fmt::format("{}:{}", origin, ++number);
    const Row row = cells_of(line.substr(0, line.find('#')));
    if (row.empty() || row == Row{"\""}) continue;  // A spreadsheet quotes comments.
    if (header_seen) {
      add_point(row, place, flow, profiles);
    } else if (row != Row{"line", "position", "value"}) {
      throw InputError("{}: expected the header line,position,value", place);
    }
    header_seen = true;
  }
  if (profiles.empty()) throw InputError("{} has no reference points", origin);
  return profiles;
}

std::vector<Profile> read_profiles(const std::filesystem::path& path, const Case& flow) {
  return parse_profiles(read_text_file(path), path.string(), flow);
}

}  // namespace knmesh
