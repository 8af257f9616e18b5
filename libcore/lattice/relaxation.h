#pragma once

#include <numbers>

#include "case/units.h"

namespace knmesh {

/// How fast the cells of one level relax. With Smagorinsky's model a cell's relaxation time tau
/// solves tau = time + eddy_factor * |stress| / tau, from nu_t = C^2 sqrt(2 S:S).
struct Relaxation {
  Relaxation(const Model& model, const LatticeUnits& units)
      : time(units.relaxation_time),
        eddy_factor(9 / std::numbers::sqrt2 * square(model.smagorinsky)) {}

  double time;
  double eddy_factor;
};

}  // namespace knmesh
