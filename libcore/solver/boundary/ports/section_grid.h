#pragma once

#include <array>
#include <vector>

#include "geometry/cross_section.h"

namespace knmesh {

/// A fine square grid across the axis of a flat cross-section, for functions that vanish on its
/// boundary. In 2D it is one row. It uses the symmetric Laplacian of Gibou et al. (2002), second
/// order on any shape.
class SectionGrid {
 public:
  /// A value for each node within the section.
  using Values = std::vector<double>;

  SectionGrid(const CrossSection& section, int dimension);

  [[nodiscard]] Index size() const { return std::ssize(nodes_); }
  /// The area that each node stands for.
  [[nodiscard]] double node_area() const { return node_area_; }

  /// The function whose Laplacian is `-source`.
  [[nodiscard]] Values solve_poisson(const Values& source) const;

  /// Bilinear, at the point of the section's plane that is nearest to this one.
  [[nodiscard]] double interpolate(const Values& values, const Vec& point) const;

 private:
  /// The arrays have an entry for each direction along the two axes.
  struct Node {
    /// A neighbour beyond the boundary is kOutside.
    std::array<int, 4> neighbours;
    /// The fraction of the spacing that lies before the boundary, or 1.
    std::array<double, 4> reach;
    double diagonal;
  };
  static constexpr int kOutside = -1;

  [[nodiscard]] Vec position(double column, double row) const;
  [[nodiscard]] int node_at(int column, int row) const;
  /// Values just outside the section are extrapolated through zero on the boundary.
  [[nodiscard]] double value_at(const Values& values, int column, int row) const;

  int sides_;
  double spacing_;
  double node_area_;
  std::array<Vec, 2> axes_{};
  Vec corner_{};
  std::array<int, 2> extent_{1, 1};
  std::vector<int> numbers_;
  std::vector<Node> nodes_;
};

/// The inner product.
double product(const SectionGrid::Values& a, const SectionGrid::Values& b);

}  // namespace knmesh
