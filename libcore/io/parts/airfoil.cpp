#include <algorithm>
#include <numeric>

#include "base/error.h"
#include "base/text.h"
#include "base/text_file.h"
#include "io/parts/formats.h"
#include "io/parts/soup_builder.h"

namespace knmesh {
namespace {

constexpr std::size_t kMostAirfoilPoints = 20'000;

/// Points this close, as a fraction of the chord, are at the same end of an airfoil.
constexpr double kSameEnd = 0.03;

std::vector<std::string> fields_of(std::string_view line, std::string_view separators) {
  std::vector<std::string> fields;
  while (!line.empty()) {
    const std::size_t end = std::min(line.find_first_of(separators), line.size());
    if (end > 0) fields.emplace_back(line.substr(0, end));
    line.remove_prefix(std::min(end + 1, line.size()));
  }
  return fields;
}

/// The point in a line of x and y, which a z of 0 may follow, and also a note if `allows_note`.
std::optional<Vec> point_in(std::string_view line, bool allows_note = true) {
  line = line.substr(0, line.find_first_of("#!"));
  // Commas are decimal signs if something else separates two numbers.
  for (const std::string_view separators : {" \t;|\"'()", " \t;|\"'(),"}) {
    std::vector<double> numbers;
    const std::vector<std::string> fields = fields_of(line, separators);
    for (const std::string& field : fields) {
      const std::optional<double> number = parse_exported_number(field);
      if (!number || field.ends_with(',')) break;
      numbers.push_back(*number);
    }
    if (!allows_note && numbers.size() < fields.size()) continue;
    if (numbers.size() == 3 && numbers[2] == 0) numbers.pop_back();
    if (numbers.size() == 2) return Vec{numbers[0], numbers[1], 0};
  }
  return {};
}

/// The points from the first to the last. Titles and notes may stand before and after them, and
/// headings between. Any other line with a digit may be a point that would be lost.
std::vector<Vec> points_of(std::string_view text, const std::string& name) {
  std::vector<Vec> points;
  std::string stray;
  int number = 0;
  int bracketed = 0;
  for (const std::string_view line : split(text, '\n')) {
    ++number;
    const std::string words = lower_case(trimmed(line));
    if (!points.empty() && words.starts_with("camber")) break;
    // NACA's tables have dots where a side has no ordinate.
    if (words.starts_with('#') || words.find_first_of("0123456789") == std::string::npos ||
        words.ends_with("..."))
      continue;
    const std::optional<Vec> point = point_in(line, stray.empty());
    // One point alone may be a title, or Lednicer's counts before a heading.
    const bool is_amid =
        points.size() > 1 || (points.size() == 1 && parse_number(fields_of(words, " \t,;")[0]));
    if (!point && is_amid && stray.empty()) {
      stray = fmt::format("{}:{}: expected the x and y of a point, but found '{}'", name, number,
                          truncated(trimmed(line), 40));
    }
    if (!point) continue;
    if (!stray.empty()) throw InputError("{}", stray);
    // NACA's tables put the two ordinates of the trailing edge in brackets.
    if (const std::size_t at = words.find('(');
        at != std::string::npos && at > 0 && ++bracketed > 2) {
      throw InputError("{}:{}: numbers in brackets may or may not be negative; write a minus sign",
                       name, number);
    }
    if (points.size() == kMostAirfoilPoints)
      throw InputError("{} has more than {} points, which is the limit for an airfoil", name,
                       kMostAirfoilPoints);
    points.push_back(*point);
  }
  return points;
}

/// Lednicer's format begins with the numbers of points on the two sides, which lie far outside the
/// airfoil if they are read as a point.
void drop_counts(std::vector<Vec>& points, const std::string& name) {
  const Vec counts = points[0];
  const Bounds rest = bounds_of(std::span(points).subspan(1));
  if (counts[0] != std::round(counts[0]) || counts[1] != std::round(counts[1]) || counts[0] < 2 ||
      counts[1] < 2 || counts[1] <= rest.high[1] + rest.extent()[1])
    return;
  points.erase(points.begin());
  if (counts[0] + counts[1] != static_cast<double>(points.size())) {
    throw InputError("{} announces {} and {} points on its two sides, but has {} in all", name,
                     counts[0], counts[1], points.size());
  }
}

/// Joins two sides that run the same way into one loop.
void join_sides(std::vector<Vec>& points, double chord) {
  if (std::abs(points.front()[0] - points.back()[0]) < (1 - kSameEnd) * chord) return;
  const auto jump = std::ranges::adjacent_find(points, [&](const Vec& a, const Vec& b) {
    return std::abs(b[0] - points.front()[0]) < kSameEnd * chord &&
           std::abs(a[0] - points.back()[0]) < kSameEnd * chord;
  });
  if (jump != points.end()) std::reverse(points.begin(), jump + 1);
}

/// Refuses an outline that crosses itself by more than rounding explains.
void require_simple(const std::vector<Vec>& loop, double chord, const std::string& name) {
  const auto side = [&](const Vec& from, const Vec& to, const Vec& point) {
    const double distance = cross(normalised(to - from), point - from)[2];
    return std::abs(distance) < 1e-3 * chord ? 0 : distance;
  };
  for (std::size_t i = 0; i < loop.size(); ++i) {
    const Vec& a = loop[i];
    const Vec& b = loop[(i + 1) % loop.size()];
    for (std::size_t j = i + 2; j < loop.size() && norm(b - a) > 1e-3 * chord; ++j) {
      const Vec& c = loop[j];
      const Vec& d = loop[(j + 1) % loop.size()];
      if (side(a, b, c) * side(a, b, d) >= 0 || side(c, d, a) * side(c, d, b) >= 0) continue;
      throw InputError(
          "{} has an outline that crosses itself near {}; its points must run along one side and "
          "back along the other, and a file can hold only one element",
          name, format_point(b, 2));
    }
  }
}

std::vector<Vec> outline_of(std::vector<Vec> points, const std::string& name) {
  if (points.size() < 4)
    throw InputError("{} is not an airfoil: it has only {} lines with an x and a y", name,
                     points.size());
  drop_counts(points, name);
  const Vec extent = bounds_of(points).extent();
  const double chord = extent[0];
  if (!(extent[1] < 2 * chord && chord < 1e30)) {
    throw InputError(
        "{} is not an airfoil: it is {:.4g} long and {:.4g} thick; the first column must be x, "
        "along "
        "the chord",
        name, chord, extent[1]);
  }
  join_sides(points, chord);
  if (std::abs(points.front()[0] - points.back()[0]) > kSameEnd * chord) {
    throw InputError(
        "{} has an outline that begins at x = {:.4g} and ends at x = {:.4g}, so it is not closed; "
        "is "
        "the file truncated, or has it only one side?",
        name, points.front()[0], points.back()[0]);
  }
  const auto is_same = [&](const Vec& a, const Vec& b) { return norm(a - b) < 2e-5 * chord; };
  points.erase(std::unique(points.begin(), points.end(), is_same), points.end());
  if (is_same(points.front(), points.back())) points.pop_back();
  require_simple(points, chord, name);
  const double area = points.size() < 3 ? 0 : vector_area(points)[2];
  if (std::abs(area) < 1e-6 * square(chord))
    throw InputError("{} is not an airfoil: its outline has no thickness", name);
  if (area < 0) std::ranges::reverse(points);
  return points;
}

}  // namespace

bool is_airfoil(std::string_view text) {
  constexpr int kEnough = 4;
  int in_a_row = 0;
  const std::string head = replaced(with_plain_signs(text.substr(0, 4096)), "\r", "\n");
  for (const std::string_view line : split(head, '\n')) {
    if (!trimmed(line).empty()) in_a_row = point_in(line) ? in_a_row + 1 : 0;
    if (in_a_row == kEnough) return true;
  }
  return false;
}

TriangleSoup parse_airfoil(std::string_view bytes, const std::string& name) {
  const std::vector<Vec> outline =
      outline_of(points_of(with_plain_signs(decoded_text(bytes, name)), name), name);
  const auto count = static_cast<int>(outline.size());
  const double chord = bounds_of(outline).extent()[0];
  SoupBuilder builder(name);
  for (const double side : {-0.5, 0.5}) {
    for (const Vec& point : outline) builder.add_vertex({point[0], point[1], side * chord});
  }
  for (int k = 0; k < count; ++k) {
    const int next = (k + 1) % count;
    builder.add_strip(std::array{k, next, count + k, count + next});
  }
  std::vector<int> end(count);
  std::iota(end.rbegin(), end.rend(), 0);
  builder.add_polygon(end);
  std::iota(end.begin(), end.end(), count);
  builder.add_polygon(end);
  TriangleSoup soup = builder.finish();
  soup.is_section = true;
  return soup;
}

}  // namespace knmesh
