#include "common/flags.h"

#include "base/algebra.h"
#include "base/error.h"
#include "base/text.h"

namespace knmesh {
namespace {

/// A number, or in a case with units, a length with its unit.
std::optional<double> parse_length(std::string_view text, const std::string& flag,
                                   const Case& setup) {
  if (!has_unit(text)) return parse_number(trimmed(text));
  const double metres = parse_quantity(text, Quantity::kLength, flag);
  if (!setup.has_units) throw InputError("{} has a unit, but the case has none", flag);
  return metres;
}

Plane plane_of(const std::string& text, const Case& setup) {
  if (text.empty()) return middle_plane(setup);
  if (setup.dimension == 2) throw InputError("--slice is for 3D files, and this one is 2D");
  constexpr std::array<std::string_view, 3> kAxes{"x", "y", "z"};
  const std::vector<std::string_view> parts = split(text, '=');
  const int axis = choose(trimmed(parts[0]), kAxes, "the axis of --slice");
  if (parts.size() == 1) return middle_plane(setup, axis);
  const double position = parse_length(parts[1], "--slice", setup).value_or(kInfinity);
  const double low = setup.origin[axis];
  if (parts.size() > 2 || position < low || position - low > (1 + 1e-9) * setup.size[axis]) {
    throw InputError("--slice {}: the position must be a number from {:.10g} to {:.10g}", text, low,
                     low + setup.size[axis]);
  }
  return {axis, position};
}

std::array<Point2, 2> window_of(const std::string& text, const Case& setup) {
  std::vector<double> numbers;
  for (const std::string_view part : split(text, ','))
    numbers.push_back(parse_length(part, "--zoom", setup).value_or(NAN));
  if (numbers.size() != 4 || !(numbers[0] < numbers[1] && numbers[2] < numbers[3])) {
    throw InputError(
        "--zoom {}: expected left,right,bottom,top, with left < right and bottom < top", text);
  }
  return {{{numbers[0], numbers[2]}, {numbers[1], numbers[3]}}};
}

}  // namespace

Axes parse_axes(std::string_view text, const Case& setup) {
  const std::string_view names = setup.dimension == 2 ? "xy" : "xyz";
  Axes axes;
  for (const char letter : replaced(lower_case(text), ",", "")) {
    const std::size_t axis = names.find(letter);
    if (axis == std::string_view::npos) {
      axes.reset();
      break;
    }
    axes.set(axis);
  }
  if (axes.none()) {
    throw InputError("--average {}: expected axes of the {}D domain, such as {}", text,
                     setup.dimension, setup.dimension == 2 ? "x" : "x,z");
  }
  return axes;
}

Vec parse_point(const std::string& flag, const std::string& text, const Case& setup) {
  const int dimension = setup.dimension;
  const std::vector<std::string_view> parts = split(text, ',');
  Vec point{};
  for (std::size_t k = 0; k < std::min<std::size_t>(parts.size(), 3); ++k)
    point[k] = parse_length(parts[k], flag, setup).value_or(NAN);
  if (std::ssize(parts) < dimension || parts.size() > 3 || std::isnan(norm(point)))
    throw InputError("{} {}: expected {} numbers with commas between", flag, text, dimension);
  return point;
}

PlaneFlags::PlaneFlags(Tool& tool) {
  tool.option("--slice", slice_, "AXIS[=X]",
              "The plane to use in 3D, such as y=0.25 (default: through the first body, and normal "
              "to z, or to y if z is up)");
  tool.option("--zoom", zoom_, "L,R,B,T",
              "Use only this rectangle of the plane: left, right, bottom, top");
}

Plane PlaneFlags::plane(const Case& setup) const {
  Plane result = plane_of(slice_, setup);
  if (!zoom_.empty()) result.window = window_of(zoom_, setup);
  return result;
}

ViewChoice::ViewChoice(std::string_view name, std::span<const std::string_view> own) {
  std::vector<std::string_view> names(own.begin(), own.end());
  names.insert(names.end(), kSeriesKindNames.begin(), kSeriesKindNames.end());
  own_view = choose(name, names, "--show");
  if (own_view >= std::ssize(own)) series = static_cast<SeriesKind>(own_view - std::ssize(own));
}

}  // namespace knmesh
