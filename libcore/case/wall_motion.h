#pragma once

#include "case/formula.h"
#include "geometry/shape.h"

namespace knmesh {

/// How a body's surface slides along itself. Like its formulas, it serves one thread at a time.
struct WallMotion {
  /// In radians per time about the body's centre.
  VectorFormula spin;
  VectorFormula velocity;

  [[nodiscard]] bool moves() const { return !is_zero(spin) || !is_zero(velocity); }
  [[nodiscard]] bool changes() const { return depends_on_time(spin) || depends_on_time(velocity); }

  /// As the case gives it, before the ramp. `arm` leads from the centre to the point.
  [[nodiscard]] Vec given(const Vec& point, const Vec& arm, double time) const {
    return evaluate(velocity, point, time) + cross(evaluate(spin, point, time), arm);
  }

  /// The part of that along the surface. The shape stays where it is, so no more is possible.
  [[nodiscard]] Vec sliding(const SurfacePoint& on, const Vec& arm, double time) const {
    const Vec whole = given(on.point, arm, time);
    return whole - dot(whole, on.normal) * on.normal;
  }
};

}  // namespace knmesh
