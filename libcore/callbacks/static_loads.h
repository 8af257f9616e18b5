#pragma once

#include <array>
#include <span>
#include <vector>

#include "solver/solver.h"

namespace knmesh {

/// The loads of the pressure that the lattice does not carry, such as buoyancy. They are integrals
/// over the wetted walls, and so need no flow.
class StaticLoads {
 public:
  explicit StaticLoads(const Solver& solver);

  /// Adds the last step's load to that of each wall patch.
  void add_to(std::span<Load> loads) const;

 private:
  const Solver& solver_;
  /// For each wall patch, the loads of a unit pressure gradient along each axis, and of a unit
  /// pressure. It is empty if the case has neither.
  std::vector<std::array<Load, 4>> unit_loads_;
};

}  // namespace knmesh
