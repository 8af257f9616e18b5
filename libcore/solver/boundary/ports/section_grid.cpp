#include "solver/boundary/ports/section_grid.h"

#include <cmath>
#include <numeric>

namespace knmesh {
namespace {

constexpr std::array<std::array<int, 2>, 4> kSides{{{-1, 0}, {1, 0}, {0, -1}, {0, 1}}};

}  // namespace

double product(const SectionGrid::Values& a, const SectionGrid::Values& b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

SectionGrid::SectionGrid(const CrossSection& section, int dimension)
    : sides_(2 * (dimension - 1)),
      spacing_(dimension == 2 ? section.area() / 256 : std::sqrt(section.area()) / 72),
      node_area_(std::pow(spacing_, dimension - 1)) {
  const Vec& normal = section.axis();
  axes_[0] = normalised(
      cross(normal, dimension == 2 || std::abs(normal[2]) < 0.7 ? Vec{0, 0, 1} : Vec{1, 0, 0}));
  axes_[1] = cross(normal, axes_[0]);
  corner_ = section.centre();
  for (int axis = 0; axis < dimension - 1; ++axis) {
    double reach = 0;
    for (int k = 0; k < 8; ++k)
      reach = std::max(reach,
                       std::abs(dot(section.bounds().corner(k) - section.centre(), axes_[axis])));
    extent_[axis] = 2 * static_cast<int>(reach / spacing_) + 4;
    corner_ = corner_ - (extent_[axis] - 1) / 2.0 * spacing_ * axes_[axis];
  }
  const Vec through = norm(section.bounds().extent()) * normal;
  const auto is_within = [&](double column, double row) {
    return section.shape().first_hit(position(column, row) - through, 2 * through, Parts::kAll) <=
           1;
  };
  int count = 0;
  for (int k = 0; k < extent_[0] * extent_[1]; ++k) {
    const int row = k / extent_[0];
    numbers_.push_back(is_within(k % extent_[0], row) ? count++ : kOutside);
  }
  for (int k = 0; k < std::ssize(numbers_); ++k) {
    if (numbers_[k] == kOutside) continue;
    const int column = k % extent_[0];
    const int row = k / extent_[0];
    Node& node =
        nodes_.emplace_back(Node{{kOutside, kOutside, kOutside, kOutside}, {1, 1, 1, 1}, 0});
    for (int side = 0; side < sides_; ++side) {
      const auto [across, up] = kSides[side];
      node.neighbours[side] = node_at(column + across, row + up);
      double& reach = node.reach[side];
      for (int halving = 1; halving <= 10 && node.neighbours[side] == kOutside; ++halving)
        reach += std::ldexp(
            halving > 1 && is_within(column + reach * across, row + reach * up) ? 1 : -1, -halving);
      node.diagonal += 1 / reach;
    }
  }
}

Vec SectionGrid::position(double column, double row) const {
  return corner_ + spacing_ * column * axes_[0] + spacing_ * row * axes_[1];
}

int SectionGrid::node_at(int column, int row) const {
  if (column < 0 || column >= extent_[0] || row < 0 || row >= extent_[1]) return kOutside;
  return numbers_[row * extent_[0] + column];
}

// Conjugate gradients, with the diagonal as the preconditioner.
SectionGrid::Values SectionGrid::solve_poisson(const Values& source) const {
  Values solution(size());
  Values residual = source;
  Values search(size());
  Values scratch(size());
  double first = 0;
  double last = kInfinity;
  for (Index round = 0; round < 2 * size(); ++round) {
    for (Index k = 0; k < size(); ++k) scratch[k] = residual[k] / nodes_[k].diagonal;
    const double error = product(residual, scratch);
    if (round == 0) first = error;
    if (error <= 1e-20 * first) break;
    for (Index k = 0; k < size(); ++k) search[k] = scratch[k] + error / last * search[k];
    last = error;
    for (Index k = 0; k < size(); ++k) {
      scratch[k] = nodes_[k].diagonal * search[k];
      for (const int other : nodes_[k].neighbours)
        scratch[k] -= other == kOutside ? 0 : search[other];
    }
    const double length = error / product(search, scratch);
    for (Index k = 0; k < size(); ++k) {
      solution[k] += length * square(spacing_) * search[k];
      residual[k] -= length * scratch[k];
    }
  }
  return solution;
}

double SectionGrid::value_at(const Values& values, int column, int row) const {
  if (const int node = node_at(column, row); node != kOutside) return values[node];
  double sum = 0;
  double weight = 0;
  for (int side = 0; side < sides_; ++side) {
    const int inner = node_at(column - kSides[side][0], row - kSides[side][1]);
    if (inner == kOutside) continue;
    sum += (nodes_[inner].reach[side] - 1) * values[inner];
    weight += nodes_[inner].reach[side];
  }
  return weight > 0 ? sum / weight : 0;
}

double SectionGrid::interpolate(const Values& values, const Vec& point) const {
  const double across = dot(point - corner_, axes_[0]) / spacing_;
  const double up = sides_ == 2 ? 0 : dot(point - corner_, axes_[1]) / spacing_;
  const auto column = static_cast<int>(std::floor(across));
  const auto row = static_cast<int>(std::floor(up));
  const auto along_row = [&](int which) {
    return std::lerp(value_at(values, column, which), value_at(values, column + 1, which),
                     across - column);
  };
  return std::lerp(along_row(row), along_row(row + 1), up - row);
}

}  // namespace knmesh
