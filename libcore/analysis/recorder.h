#pragma once

#include <vector>

#include "solver/solver.h"

namespace knmesh {

/// What a run has recorded over time, in the case's units. Each table has a row for each time.
struct Records {
  /// In units of length / velocity.
  std::vector<double> times;
  /// For each body, a component for each axis: the mean force since the time before.
  std::vector<std::vector<double>> forces;
  /// For each body, the area of its force coefficients.
  std::vector<double> areas;
  /// For each point probe, the velocity's components and the pressure.
  std::vector<std::vector<double>> probes;
};

/// The probes that are points, or else those that are lines.
std::vector<Probe> probes_of(const Case& setup, bool points);

/// Records the bodies' forces and the point probes, every `time.sample_interval`.
class Recorder {
 public:
  explicit Recorder(const Solver& solver);

  void after_step();

  /// All ranks. The records, with a last row for the solver's present step.
  [[nodiscard]] Records records() const;

  void keep(Archive& archive);

 private:
  void add_row(Records& records) const;

  const Solver& solver_;
  std::vector<Probe> points_;
  Index stride_;
  /// Since the last row.
  Index steps_ = 0;
  std::vector<Vec> sums_;
  Records records_;
};

}  // namespace knmesh
