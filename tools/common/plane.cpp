#include "common/plane.h"

#include <cmath>

#include "base/error.h"
#include "base/text.h"

namespace knmesh {
namespace {

/// Of the first body's part within the domain, or else of the domain.
double middle(const Case& setup, int axis) {
  const Bounds box =
      setup.bodies.empty() ? setup.domain().box : setup.bodies[0].solid.shape().bounds();
  return setup.origin[axis] +
         (std::max(box.low[axis], 0.0) + std::min(box.high[axis], setup.size[axis])) / 2;
}

Plane plane_of(const std::string& text, const Case& setup) {
  if (text.empty()) return middle_plane(setup);
  if (setup.dimension == 2) throw InputError("--slice is for 3D files, and this one is 2D");
  constexpr std::array<std::string_view, 3> kAxes{"x", "y", "z"};
  const std::vector<std::string_view> parts = split(text, '=');
  const int axis = choose(trimmed(parts[0]), kAxes, "the axis of --slice");
  if (parts.size() == 1) return middle_plane(setup, axis);
  const double position = parse_number(trimmed(parts[1])).value_or(kInfinity);
  const double low = setup.origin[axis];
  if (parts.size() > 2 || position < low || position - low > (1 + 1e-9) * setup.size[axis]) {
    throw InputError("--slice {}: the position must be a number from {:.10g} to {:.10g}", text, low,
                     low + setup.size[axis]);
  }
  return {axis, position};
}

std::array<Point2, 2> window_of(const std::string& text) {
  std::vector<double> numbers;
  for (const std::string_view part : split(text, ','))
    numbers.push_back(parse_number(trimmed(part)).value_or(NAN));
  if (numbers.size() != 4 || !(numbers[0] < numbers[1] && numbers[2] < numbers[3])) {
    throw InputError(
        "--zoom {}: expected left,right,bottom,top, with left < right and bottom < top", text);
  }
  return {{{numbers[0], numbers[2]}, {numbers[1], numbers[3]}}};
}

}  // namespace

Plane middle_plane(const Case& setup, std::optional<int> axis) {
  // With z up, the view from the side is across y.
  const int across = axis.value_or(setup.up && (*setup.up)[2] != 0 ? 1 : 2);
  return {across, middle(setup, across)};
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
  if (!zoom_.empty()) result.window = window_of(zoom_);
  return result;
}

}  // namespace knmesh
