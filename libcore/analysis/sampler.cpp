#include "analysis/sampler.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "base/least_squares.h"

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

Basis make_basis(const Grid& grid, int axis, double coordinate, int nodes, FaceSet walls) {
  const double position = coordinate / grid.spacing;
  Basis basis{static_cast<int>(std::floor(position + 0.5 - 0.5 * nodes)), nodes};
  if (!grid.periodic[axis]) {
    const int first = walls[2 * axis] ? -1 : 0;
    const int end = grid.cells[axis] + (walls[2 * axis + 1] ? 1 : 0);
    basis.count = std::min(nodes, end - first);
    basis.first = std::clamp(basis.first, first, end - basis.count);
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

Sampler::Sampler(const Mesh& mesh, const Field& field, int nodes, Walls walls)
    : Sampler(
          mesh,
          [&field](Index leaf) {
            Vec value{};
            for (int c = 0; c < field.components; ++c) value[c] = field.at(leaf, c);
            return value;
          },
          nodes, std::move(walls)) {}

Sampler::Sampler(const Mesh& mesh, LeafValue value, int nodes, Walls walls)
    : mesh_(mesh), value_(std::move(value)), nodes_(nodes), walls_(std::move(walls)) {}

Sampler::Sample Sampler::on_level(int level, const Vec& point) const {
  const Grid& grid = mesh_.grid(level);
  std::array<Basis, 3> bases;
  for (int axis = 0; axis < grid.dimension; ++axis) {
    bases[axis] = make_basis(grid, axis, point[axis], nodes_, walls_.faces);
  }
  const auto& [x, y, z] = bases;
  Sample sample;
  for (int k = 0; k < z.count; ++k) {
    for (int j = 0; j < y.count; ++j) {
      for (int i = 0; i < x.count; ++i) {
        const std::optional<Vec> node =
            node_value(level, grid.wrapped({x.first + i, y.first + j, z.first + k}));
        if (!node) return near_solid(level, point);
        const Vec& value = *node;
        for (int c = 0; c < 3; ++c) {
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

Sampler::Sample Sampler::near_solid(int level, const Vec& point) const {
  constexpr int kReach = 3;
  const Grid& grid = mesh_.grid(level);
  Cell low{};
  Cell high{1, 1, 1};
  for (int axis = 0; axis < grid.dimension; ++axis) {
    low[axis] = static_cast<int>(std::lround(point[axis] / grid.spacing)) - kReach;
    high[axis] = low[axis] + 2 * kReach;
  }
  std::vector<Vec> offsets;
  std::vector<Vec> values;
  CellSet::box(low, high).for_each([&](const Cell& cell) {
    const Vec offset = 1 / grid.spacing * (grid.centre(cell) - point);
    if (norm(offset) > kReach || grid.faces_beyond(grid.wrapped(cell)).any()) return;
    if (const std::optional<Vec> value = cell_value(level, grid.wrapped(cell))) {
      offsets.push_back(offset);
      values.push_back(*value);
    }
  });
  const std::vector<FitWeight> weights = fit_weights(offsets, nodes_ == kMostNodes ? 2 : 1);
  Sample sample;
  for (std::size_t k = 0; k < values.size(); ++k) {
    sample.value = sample.value + weights[k].value * values[k];
    for (int c = 0; c < 3; ++c)
      sample.gradient[c] = sample.gradient[c] + values[k][c] / grid.spacing * weights[k].slope;
  }
  return sample;
}

std::optional<Vec> Sampler::node_value(int level, const Cell& node) const {
  const Grid& grid = mesh_.grid(level);
  const FaceSet faces = grid.faces_beyond(node);
  if (faces.none()) return cell_value(level, node);
  Vec point{};
  for (int axis = 0; axis < grid.dimension; ++axis) {
    point[axis] = node_position(grid, axis, node[axis]) * grid.spacing;
  }
  return walls_.value(faces, point);
}

std::optional<Vec> Sampler::cell_value(int level, const Cell& cell) const {
  const Index index = mesh_.leaves(level).find(cell);
  if (index != kAbsent) return value_(mesh_.first_leaf(level) + index);
  const Grid& grid = mesh_.grid(level);
  const Mesh::Leaf leaf = mesh_.leaf_at(grid.centre(cell));
  if (leaf.index == kAbsent) return {};
  if (leaf.level < level) return on_level(leaf.level, grid.centre(cell)).value;
  Vec sum{};
  for (int which = 0; which < grid.children(); ++which) {
    const std::optional<Vec> child = cell_value(level + 1, child_of(cell, which));
    if (!child) return {};
    sum = sum + *child;
  }
  return 1.0 / grid.children() * sum;
}

}  // namespace knmesh
