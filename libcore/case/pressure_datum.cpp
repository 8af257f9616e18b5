#include "case/pressure_datum.h"

#include <algorithm>
#include <utility>

#include "case/drive.h"

namespace knmesh {
namespace {

void set_datum_from_initial_pressure(Case& setup, const Vec& gradient) {
  setup.datum_point = 0.5 * setup.size;
  if (setup.initial.pressure.by_density) return;
  const Formula& pressure = setup.initial.pressure.pressure;
  setup.pressure_datum =
      pressure.is_constant() ? pressure({}) : mean_in_fluid(setup, [&](const Vec& point) {
        return pressure(point) - dot(gradient, point - setup.datum_point);
      });
}

}  // namespace

void set_reference_pressure(Case& setup) {
  if (setup.model.fluid() != Fluid::kIncompressible) return;
  for (int axis = 0; axis < setup.dimension; ++axis) {
    if (!setup.domain().periodic[axis]) std::swap(setup.force[axis], setup.gravity[axis]);
  }
  for (int face = 0; face < 6; ++face)
    setup.faces[face].pressure.holds_at = setup.on_face(0.5 * setup.size, face);
  for (Port& port : setup.ports) port.pressure.holds_at = port.section->centre();

  const Vec gradient = setup.density * evaluate(setup.gravity, {});
  std::vector<OpenPatch> outlets = open_patches(setup);
  std::erase_if(outlets, [](const OpenPatch& open) { return !open.is_outlet(); });
  if (outlets.empty()) return set_datum_from_initial_pressure(setup, gradient);
  const bool all_change = std::ranges::all_of(
      outlets, [](const OpenPatch& open) { return open.pressure->pressure.depends_on_time(); });
  setup.datum_point = outlets[0].centre;
  double lowest = kInfinity;
  for (const OpenPatch& open : outlets) {
    if (open.pressure->by_density) continue;
    const Formula& pressure = open.pressure->pressure;
    const double level = mean_on(setup, open.patch, [&](const Vec& point) {
      return pressure(point) -
             (pressure.depends_on_position() ? dot(gradient, point - open.centre) : 0);
    });
    if (level - dot(gradient, open.centre) >= lowest) continue;
    lowest = level - dot(gradient, open.centre);
    setup.pressure_datum = level;
    setup.datum_point = open.centre;
    if (all_change) setup.outlet_level = pressure;
  }
  setup.first_outlet_level = setup.outlet_level(setup.datum_point);
}

}  // namespace knmesh
