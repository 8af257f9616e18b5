#pragma once

#include <map>
#include <optional>
#include <vector>

#include "solver/solver.h"

namespace knmesh {

/// Samples the flow at the case's point probes. Each rank buffers the values of its own leaves, so
/// that one MPI reduction serves many readings.
class ProbeReader {
 public:
  explicit ProbeReader(const Solver& solver);

  [[nodiscard]] std::size_t probes() const { return points_.size(); }
  /// The number of readings that are buffered for `flush`.
  [[nodiscard]] Index pending() const { return pending_; }

  void read();
  /// All ranks. Appends the buffered velocities and pressures to one table for each probe.
  void flush(std::vector<std::vector<double>>& tables);
  /// Call this after a regrid, once the readings on the old mesh are flushed.
  void forget_mesh() { mesh_.reset(); }

 private:
  const Solver& solver_;
  std::vector<Probe> points_;
  /// The mesh of the buffered readings, and the offset of each needed leaf within a reading.
  std::optional<Mesh> mesh_;
  std::map<Index, Index> places_;
  Index pending_ = 0;
  std::vector<std::array<Vec, 2>> flows_;
  std::vector<ReferencePressure> references_;
};

}  // namespace knmesh
