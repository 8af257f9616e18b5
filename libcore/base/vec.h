#pragma once

#include <array>
#include <cstdint>

namespace knmesh {

/// A position or a velocity. In 2D the last component is 0.
using Vec = std::array<double, 3>;

/// A velocity gradient: `[i][j]` is the derivative of component i along axis j.
using Gradient = std::array<Vec, 3>;

/// The integer coordinates of a cell on its level, or a step between cells.
using Cell = std::array<int, 3>;

/// A number of cells, or a cell's position in an array.
using Index = std::int64_t;

inline constexpr std::array<char, 3> kAxisNames{'x', 'y', 'z'};

/// The cell `step` away from `cell`.
constexpr Cell shifted(const Cell& cell, const Cell& step) {
  return {cell[0] + step[0], cell[1] + step[1], cell[2] + step[2]};
}

/// A step of `distance` cells along one axis.
constexpr Cell along(int axis, int distance) {
  Cell step{};
  step[axis] = distance;
  return step;
}

constexpr double square(double value) { return value * value; }

}  // namespace knmesh
