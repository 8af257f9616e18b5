#pragma once

#include <algorithm>
#include <cmath>

#include "case/case.h"
#include "mesh/mesh.h"

namespace knmesh {

/// How often each level steps in one cycle of the solver. A level usually takes two steps for each
/// step of the next coarser one, so that all keep the same time. With `time.local_steps`, that many
/// of the coarsest levels step together, and so run ahead of the others. That changes a steady
/// flow only within the truncation error of the interfaces.
class LevelSteps {
 public:
  LevelSteps(const Case& setup, int levels)
      : last_in_step_(std::max(std::min(setup.time.local_steps, levels) - 1, 0)) {}

  /// The levels from 0 to this one step together.
  [[nodiscard]] int last_in_step() const { return last_in_step_; }
  /// A level that has ghost cells takes its steps in pairs.
  [[nodiscard]] int count(int level) const {
    return last_in_step_ == 0 ? 1 << level : 2 << std::max(level - last_in_step_, 0);
  }
  /// The time that passes on a level, as a multiple of the solver's time.
  [[nodiscard]] double pace(int level) const { return std::ldexp(count(level), -level); }

 private:
  int last_in_step_;
};

inline double finest_pace(const Case& setup, const Mesh& mesh) {
  return LevelSteps(setup, mesh.levels()).pace(mesh.levels() - 1);
}

}  // namespace knmesh
