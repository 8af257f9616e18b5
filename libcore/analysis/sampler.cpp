#include "analysis/sampler.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace knmesh {
namespace {

/// Where node `index` lies along an axis, in cells. The nodes just outside a wall lie on it.
double node_position(const Grid& grid, int axis, int index) {
  const double centre = index + 0.5;
  return grid.periodic[axis] ? centre : std::clamp<double>(centre, 0, grid.cells[axis]);
}

/// The Lagrange polynomials of some consecutive nodes along one axis, and their slopes, at a point.
struct Basis {
  int first = 0;
  int count = 1;
  std::array<double, Sampler::kMostNodes> value{1};
  std::array<double, Sampler::kMostNodes> slope{};
};

Basis make_basis(const Grid& grid, int axis, double coordinate, int nodes, bool wall_nodes) {
  const double position = coordinate / grid.spacing;
  Basis basis{static_cast<int>(std::floor(position + 0.5 - 0.5 * nodes)), nodes};
  if (!grid.periodic[axis]) {
    const int beyond = wall_nodes ? 1 : 0;
    basis.count = std::min(nodes, grid.cells[axis] + 2 * beyond);
    basis.first = std::clamp(basis.first, -beyond, grid.cells[axis] + beyond - basis.count);
  }
  for (int i = 0; i < basis.count; ++i) {
    double value = 1;
    double slope = 0;
    for (int j = 0; j < basis.count; ++j) {
      if (j == i) continue;
      const double other = node_position(grid, axis, basis.first + j);
      const double gap = node_position(grid, axis, basis.first + i) - other;
      slope = (slope * (position - other) + value) / gap;
      value *= (position - other) / gap;
    }
    basis.value[i] = value;
    basis.slope[i] = slope / grid.spacing;
  }
  return basis;
}

}  // namespace

Sampler::Sampler(const Mesh& mesh, const Field& field, int nodes, WallValue wall_value)
    : mesh_(mesh), field_(field), nodes_(nodes), wall_value_(std::move(wall_value)) {}

Sampler::Sample Sampler::on_level(int level, const Vec& point) const {
  const Grid& grid = mesh_.grid(level);
  std::array<Basis, 3> bases;
  for (int axis = 0; axis < grid.dimension; ++axis) {
    bases[axis] = make_basis(grid, axis, point[axis], nodes_, static_cast<bool>(wall_value_));
  }
  const auto& [x, y, z] = bases;
  Sample sample;
  for (int k = 0; k < z.count; ++k) {
    for (int j = 0; j < y.count; ++j) {
      for (int i = 0; i < x.count; ++i) {
        const Vec value = node_value(level, grid.wrapped({x.first + i, y.first + j, z.first + k}));
        for (int c = 0; c < field_.components; ++c) {
          sample.value[c] += value[c] * x.value[i] * y.value[j] * z.value[k];
          sample.gradient[c][0] += value[c] * x.slope[i] * y.value[j] * z.value[k];
          sample.gradient[c][1] += value[c] * x.value[i] * y.slope[j] * z.value[k];
          sample.gradient[c][2] += value[c] * x.value[i] * y.value[j] * z.slope[k];
        }
      }
    }
  }
  return sample;
}

Vec Sampler::node_value(int level, const Cell& node) const {
  const Grid& grid = mesh_.grid(level);
  const FaceSet faces = grid.faces_beyond(node);
  if (faces.none()) return cell_value(level, node);
  Vec point{};
  for (int axis = 0; axis < grid.dimension; ++axis) {
    point[axis] = node_position(grid, axis, node[axis]) * grid.spacing;
  }
  return wall_value_(faces, point);
}

Vec Sampler::cell_value(int level, const Cell& cell) const {
  Vec value{};
  const Index index = mesh_.leaves(level).find(cell);
  if (index != kAbsent) {
    for (int c = 0; c < field_.components; ++c)
      value[c] = field_.at(mesh_.first_leaf(level) + index, c);
    return value;
  }
  const Grid& grid = mesh_.grid(level);
  const int leaf_level = mesh_.leaf_at(grid.centre(cell)).level;
  if (leaf_level < level) return on_level(leaf_level, grid.centre(cell)).value;
  for (int which = 0; which < grid.children(); ++which) {
    const Vec child = cell_value(level + 1, child_of(cell, which));
    for (int c = 0; c < field_.components; ++c) value[c] += child[c] / grid.children();
  }
  return value;
}

}  // namespace knmesh
