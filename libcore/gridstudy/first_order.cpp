#include "gridstudy/first_order.h"

#include <algorithm>

#include "case/patches.h"
#include "mesh/balance.h"
#include "results/time_series.h"

namespace knmesh {
namespace {

/// An outlet's upwinding moves the pressure by half of this many dynamic pressures, with one cell
/// across it. That was measured on a tilted pipe at Re = 400. Its other errors of inertia are of
/// second order.
constexpr double kUpwindError = 0.25;

/// The largest cells that touch a port.
double spacing_at(const CrossSection& section, const Mesh& mesh) {
  const double depth = mesh.grid(mesh.levels() - 1).spacing;
  int level = mesh.levels();
  for (const auto& [point, area] : section.samples()) {
    const Mesh::Leaf leaf = mesh.leaf_at(point + depth * normalised(area));
    if (leaf.index != kAbsent) level = std::min(level, leaf.level);
  }
  return mesh.grid(level == mesh.levels() ? 0 : level).spacing;
}

}  // namespace

double least_port_error(const Case& setup) {
  double path = setup.length;
  const std::vector<OpenPatch> open = open_patches(setup);
  for (const OpenPatch& from : open) {
    for (const OpenPatch& to : open) path = std::max(path, norm(to.centre - from.centre));
  }
  // The fluid passes two ports at most.
  const auto outlets = std::min<Index>(std::ranges::count(setup.ports, false, &Port::is_inlet), 2);
  return static_cast<double>(outlets) / 2 * setup.length / path;
}

/// Each port is allowed the pressure that Poiseuille flow would lose over half a cell. The two
/// ports of a tilted pipe have about 60% of that error.
std::optional<double> most_port_error(const Case& setup, const Mesh& mesh, const Records& records) {
  if (open_faces(setup).any()) return {};
  if (setup.ports.empty()) return 0;
  if (records.times.empty()) return {};
  const std::vector<Series> series = port_series(setup, records);
  Interval pressures{kInfinity, -kInfinity};
  std::array<double, 2> losses{};
  for (std::size_t k = 0; k < setup.ports.size(); ++k) {
    const Port& port = setup.ports[k];
    const double speed = series[k].column("flow_rate").back() / port.section->area();
    if (port.is_inlet ? !port.flow_rate || port.profile != InletProfile::kDeveloped : speed > 0)
      return {};
    const double pressure = series[k].column("pressure").back();
    pressures = {std::min(pressures.low, pressure), std::max(pressures.high, pressure)};
    const double width = equivalent_diameter(port.section->area(), setup.dimension);
    const double gradient =
        (setup.dimension == 2 ? 12 : 32) * setup.viscosity * std::abs(speed) / square(width) +
        (port.is_inlet ? 0 : kUpwindError * square(speed) / width);
    // The ports of one kind are in parallel.
    double& loss = losses[port.is_inlet ? 0 : 1];
    loss = std::max(loss, setup.density * gradient * spacing_at(*port.section, mesh) / 2);
  }
  if (pressures.high <= pressures.low) return {};
  return (losses[0] + losses[1]) / (pressures.high - pressures.low);
}

/// Moving an edge changes the loss by about what the fluid dissipates within that distance of it.
/// The cells that are counted reach twice as far as a grid can move an edge.
double most_edge_error(std::span<const Edge> edges, const Mesh& mesh, const Field& knudsen) {
  std::vector<bool> is_near(mesh.cells());
  for (int level = 0; level < mesh.levels(); ++level) {
    const Grid& grid = mesh.grid(level);
    for (const auto& [from, to] : edges) {
      const auto count = static_cast<int>(norm(to - from) / grid.spacing) + 1;
      for (int k = 0; k < count; ++k) {
        const Vec point = 1 / grid.spacing * (from + (k + 0.5) / count * (to - from));
        const Cell cell{static_cast<int>(point[0]), static_cast<int>(point[1]),
                        static_cast<int>(point[2])};
        dilated(CellSet::box(cell, shifted(cell, {1, 1, 1})), grid, 1)
            .for_each([&](const Cell& near) {
              if (const Index leaf = mesh.find(level, near); leaf != kAbsent) is_near[leaf] = true;
            });
      }
    }
  }
  std::array<double, 2> dissipation{};
  mesh.for_each_leaf(0, mesh.cells(), [&](const Mesh::Leaf& leaf) {
    dissipation[is_near[leaf.index] ? 1 : 0] +=
        mesh.relative_volume(leaf.level) * square(knudsen.at(leaf.index));
  });
  return dissipation[1] == 0 ? 0 : dissipation[1] / (dissipation[0] + dissipation[1]) / 2;
}

}  // namespace knmesh
