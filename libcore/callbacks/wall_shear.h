#pragma once

#include "base/archive.h"
#include "sampling/wall_stencils.h"
#include "solver/solver.h"

namespace knmesh {

/// Follows the wall shear stress during a run, at one point for each cell and side of a wall. All
/// ranks call each method together, and each holds all points.
class WallShear {
 public:
  /// A point, and its sums over the samples.
  struct Point {
    Vec centre{};
    Vec normal{};
    /// The area that it stands for.
    double area = 0;
    double wall = 0;
    double magnitude = 0;
    Vec stress{};
  };

  /// `solver` must outlive this. With a `wall`, numbered as in `WallMesh`, it follows only that.
  explicit WallShear(const Solver& solver, std::optional<int> wall = {})
      : solver_(solver), wall_(wall) {}

  /// Adds the current stress to the sums, and returns the mean of its magnitude over the area.
  double sample();
  void clear_sums();
  /// The points stay where they are when the mesh changes.
  void forget_mesh() { runs_.clear(); }
  void serialise(Archive& archive, const std::string& name);

  /// The mean over the area of the oscillatory shear index of the samples.
  [[nodiscard]] double mean_oscillation() const;
  /// The rows for `oscillating_shear`. There are none without samples.
  [[nodiscard]] std::vector<double> table() const;

 private:
  /// The stencils of consecutive points.
  struct Run {
    WallStencils stencils;
    std::vector<WallStencils::Shear> shears = {};
    /// For each of the stencils' cells, its index in `leaves_`.
    std::vector<Index> slots = {};
  };

  void place_points();
  void fit();
  [[nodiscard]] std::vector<double> read_velocities() const;

  const Solver& solver_;
  std::optional<int> wall_;
  std::vector<Point> points_;
  Index samples_ = 0;
  std::vector<Run> runs_;
  /// The leaves that the stencils use, in order.
  std::vector<Index> leaves_;
};

/// The part of the mean magnitude of the wall shear stress that the mean vector lacks, for each
/// piece of a wall. It is that of the nearest point in a `WallShear::table`, which is not empty.
std::vector<double> oscillating_shear(const std::vector<double>& table, const Mesh& mesh,
                                      const WallMesh& wall);

/// The oscillatory shear index of He and Ku (1996), from the magnitude of the mean stress and the
/// mean of its magnitude.
inline double oscillatory_shear_index(double of_mean, double mean) {
  return mean > 0 ? std::max(1 - of_mean / mean, 0.0) / 2 : 0;
}

}  // namespace knmesh
