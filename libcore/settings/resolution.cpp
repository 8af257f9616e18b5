#include "settings/resolution.h"

#include <algorithm>
#include <numbers>

#include "case/body_sizes.h"
#include "case/drive.h"
#include "case/grids.h"

namespace knmesh {
namespace {

/// The least width of the space that holds the fluid.
double passage_width(const Case& setup) {
  const std::array<bool, 3> periodic = setup.domain().periodic;
  double width = std::ranges::max(setup.size);
  for (int axis = 0; axis < setup.dimension; ++axis) {
    if (periodic[axis]) continue;
    width = std::min(width, setup.size[axis]);
    for (const Body& body : setup.bodies) {
      if (body.solid.fluid_inside())
        width = std::min(width, bounds_in_domain(setup, body).extent()[axis]);
    }
  }
  for (const Port& port : setup.ports) {
    // A small side branch may have half as many cells as the main passage.
    width = std::min(width, 2 * equivalent_diameter(port.section->area(), setup.dimension));
  }
  return width;
}

/// The number of cells across `size`, within `range`, that puts about one in the boundary layer.
double cells_for_layer(const Case& setup, double size, double per_sqrt_reynolds,
                       const Interval& range) {
  const double reynolds = setup.velocity * size / setup.viscosity;
  return std::clamp(per_sqrt_reynolds * std::sqrt(reynolds), range.low, range.high);
}

}  // namespace

std::optional<double> body_scale(const Case& setup, const Body* subject) {
  if (subject != nullptr) return flow_scale(setup, *subject);
  std::vector<double> scales;
  for (const Body& body : setup.bodies) {
    if (!body.solid.fluid_inside()) scales.push_back(flow_scale(setup, body));
  }
  if (scales.empty()) return {};
  std::ranges::sort(scales);
  return scales[scales.size() / 2];
}

CoarsestMesh coarsest_mesh(const Case& setup, const Body* subject, bool is_turbulent) {
  const double width = passage_width(setup);
  const double inner = std::min(width, setup.length);
  double spacing = has_stream(setup) ? inner / cells_for_layer(setup, inner, 0.15,
                                                               {8, is_turbulent ? 12.0 : 24.0})
                                     : inner / cells_for_layer(setup, inner, 0.75, {16, 48});
  const std::optional<double> body = body_scale(setup, subject);
  const double least_base = setup.length / std::max(width / 4, 2 * spacing);
  if (!body) return {setup.length / spacing, setup.length / (2 * spacing), least_base};

  const double reynolds = setup.velocity * *body / setup.viscosity;
  // Below Re = 20 a body has no boundary layer or separation to resolve, only its shape.
  double on_body = *body / cells_for_layer(setup, *body, 0.25,
                                           {reynolds < 20 && subject != nullptr ? 6.0 : 8.0, 16});
  if (subject != nullptr && setup.dimension == 2) {
    // The nose of an airfoil is far smaller than its chord, and 2D can afford cells that see it.
    const Vec extent = bounds_of(subject->unturned_form, subject->surface.get()).extent();
    on_body = std::clamp(std::min(extent[0], extent[1]) / 8, on_body / 4, on_body);
  }
  // Without a stream, the flow fills a passage of about the reference length.
  if (subject != nullptr) spacing = inner / 8;
  spacing = std::min(on_body, has_stream(setup) ? width / 8 : spacing);
  // A level interface inside the boundary layer shifts the drag erratically, by a percent or more.
  const double layer = *body * std::min(4.5 / std::sqrt(reynolds), 0.45);
  // The wall buffer of a thick boundary layer covers most of what affects the forces. With a thin
  // boundary layer, the separated shear layers need the finest level too.
  const double finest_from =
      subject == nullptr ? 1 : std::clamp(40 / std::sqrt(reynolds), 0.7, 2.5);
  const double base = setup.length / std::max(std::min(*body, width / 8), spacing);
  return {setup.length / spacing, base, base, std::max(layer / spacing, 3.0), finest_from};
}

double base_resolution(const Case& setup) {
  const double half = setup.resolution / 2;
  return setup.mesh.base.value_or(whole_cells(setup, half) ? half : setup.resolution);
}

}  // namespace knmesh
