#include "case/drive_period.h"

#include <algorithm>
#include <cmath>

namespace knmesh {

double drive_period(const Case& setup) {
  if (setup.model.fluid() != Fluid::kIncompressible) return 0;
  std::vector<double> periods;
  const auto add = [&](std::span<const Formula> formulas, const Vec& point) {
    for (const Formula& formula : formulas) {
      if (formula.depends_on_time()) periods.push_back(formula.period(point).value_or(kInfinity));
    }
  };
  const auto add_pressure = [&](const PressureFormula& given, const Vec& point) {
    add({given.by_density ? &given.density : &given.pressure, 1}, point);
  };
  // A profile is often zero in the middle of a face.
  const Vec inside = 0.37 * setup.size;
  add(setup.force, inside);
  add(setup.gravity, inside);
  for (int face = 0; face < 2 * setup.dimension; ++face) {
    add(setup.faces[face].velocity, setup.on_face(inside, face));
    add_pressure(setup.faces[face].pressure, setup.on_face(inside, face));
  }
  for (const Port& port : setup.ports) {
    if (port.flow_rate) add({&*port.flow_rate, 1}, {});
    add(port.velocity, port.section->centre());
    add_pressure(port.pressure, port.section->centre());
  }
  for (const Body& body : setup.bodies) {
    add(body.motion.spin, inside);
    add(body.motion.velocity, inside);
  }
  for (int multiple = 1; !periods.empty() && multiple <= kMostHarmonic; ++multiple) {
    const double common = multiple * std::ranges::max(periods);
    if (std::isfinite(common) && std::ranges::all_of(periods, [&](double period) {
          return std::abs(std::remainder(common, period)) < 1e-4 * period;
        }))
      return common;
  }
  return 0;
}

}  // namespace knmesh
