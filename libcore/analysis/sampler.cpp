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

/// A sampler remembers so many cells along x, in each of so many rows along y and z.
constexpr int kKnownCells = 256;
constexpr int kKnownRows = 8;

template <std::size_t N>
void add_share(std::array<double, N>& sum, double share, const std::array<double, N>& values) {
  for (std::size_t c = 0; c < N; ++c) sum[c] += share * values[c];
}

/// From the values of three components and a scalar, and then their slopes along each axis.
Sampler::Sample sample_of(const std::array<std::array<double, 4>, 4>& sums) {
  Sampler::Sample sample{.scalar = sums[0][3]};
  for (int c = 0; c < 3; ++c) {
    sample.value[c] = sums[0][c];
    sample.gradient[c] = {sums[1][c], sums[2][c], sums[3][c]};
  }
  return sample;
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

Sampler Sampler::for_many_points(LeafValue scalar) const {
  Sampler copy = *this;
  copy.scalar_ = std::move(scalar);
  copy.known_.resize(std::size_t{kKnownCells} * kKnownRows * kKnownRows);
  return copy;
}

inline std::optional<Sampler::Values> Sampler::recalled(int level, const Cell& node) const {
  if (known_.empty()) return node_value(level, node);
  // Neighbouring levels take different rows, since one is interpolated from the other.
  const int row =
      ((node[2] + 4 * level) & (kKnownRows - 1)) * kKnownRows + (node[1] & (kKnownRows - 1));
  Known& known = known_[row * kKnownCells + (node[0] & (kKnownCells - 1))];
  if (known.level != level || known.cell[0] != node[0] || known.cell[1] != node[1] ||
      known.cell[2] != node[2])
    known = {level, node, node_value(level, node)};
  return known.values;
}

Sampler::Sample Sampler::on_level(int level, const Vec& point) const {
  const Grid& grid = mesh_.grid(level);
  std::array<Basis, 3> bases;
  for (int axis = 0; axis < grid.dimension; ++axis) {
    bases[axis] = make_basis(grid, axis, point[axis], nodes_, walls_.faces);
  }
  const auto& [x, y, z] = bases;
  // One axis at a time: each sum has the value, and the slopes along the axes so far.
  std::array<Values, 4> volume{};
  for (int k = 0; k < z.count; ++k) {
    std::array<Values, 3> plane{};
    for (int j = 0; j < y.count; ++j) {
      std::array<Values, 2> line{};
      for (int i = 0; i < x.count; ++i) {
        const std::optional<Values> node = recalled(level, {x.first + i, y.first + j, z.first + k});
        if (!node) return near_solid(level, point);
        add_share(line[0], x.value[i], *node);
        add_share(line[1], x.slope[i], *node);
      }
      for (int n = 0; n < 2; ++n) add_share(plane[n], y.value[j], line[n]);
      add_share(plane[2], y.slope[j], line[0]);
    }
    for (int n = 0; n < 3; ++n) add_share(volume[n], z.value[k], plane[n]);
    add_share(volume[3], z.slope[k], plane[0]);
  }
  return sample_of(volume);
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
  constexpr std::size_t kMostCells = 160;
  std::vector<Vec> offsets;
  std::vector<Values> values;
  offsets.reserve(kMostCells);
  values.reserve(kMostCells);
  const Vec first = 1 / grid.spacing * (grid.centre(low) - point);
  for (int z = low[2]; z < high[2]; ++z) {
    for (int y = low[1]; y < high[1]; ++y) {
      for (int x = low[0]; x < high[0]; ++x) {
        const Vec offset = first + as_vec({x - low[0], y - low[1], z - low[2]});
        if (dot(offset, offset) > kReach * kReach ||
            grid.faces_beyond(grid.wrapped({x, y, z})).any())
          continue;
        if (const std::optional<Values> value = recalled(level, {x, y, z})) {
          offsets.push_back(offset);
          values.push_back(*value);
        }
      }
    }
  }
  const std::vector<FitWeight> weights = fit_weights(offsets, nodes_ == kMostNodes ? 2 : 1);
  std::array<Values, 4> sums{};
  for (std::size_t k = 0; k < values.size(); ++k) {
    add_share(sums[0], weights[k].value, values[k]);
    for (int axis = 0; axis < 3; ++axis)
      add_share(sums[1 + axis], weights[k].slope[axis], values[k]);
  }
  for (int axis = 0; axis < 3; ++axis) {
    for (double& slope : sums[1 + axis]) slope /= grid.spacing;
  }
  return sample_of(sums);
}

std::optional<Sampler::Values> Sampler::node_value(int level, const Cell& node) const {
  const Grid& grid = mesh_.grid(level);
  const Cell cell = grid.wrapped(node);
  const FaceSet faces = grid.faces_beyond(cell);
  if (faces.none()) return cell_value(level, cell);
  Vec point{};
  for (int axis = 0; axis < grid.dimension; ++axis) {
    point[axis] = node_position(grid, axis, cell[axis]) * grid.spacing;
  }
  const Vec value = walls_.value(faces, point);
  return Values{value[0], value[1], value[2], 0};
}

std::optional<Sampler::Values> Sampler::cell_value(int level, const Cell& cell) const {
  if (const Index index = mesh_.find(level, cell); index != kAbsent) {
    const Vec value = value_(index);
    return Values{value[0], value[1], value[2], scalar_ ? scalar_(index)[0] : 0};
  }
  const Grid& grid = mesh_.grid(level);
  const Mesh::Leaf leaf = mesh_.leaf_at(grid.centre(cell));
  if (leaf.index == kAbsent) return {};
  if (leaf.level < level) {
    const Sample sample = on_level(leaf.level, grid.centre(cell));
    return Values{sample.value[0], sample.value[1], sample.value[2], sample.scalar};
  }
  Values mean{};
  for (int which = 0; which < grid.children(); ++which) {
    const std::optional<Values> child = cell_value(level + 1, child_of(cell, which));
    if (!child) return {};
    add_share(mean, 1.0 / grid.children(), *child);
  }
  return mean;
}

}  // namespace knmesh
