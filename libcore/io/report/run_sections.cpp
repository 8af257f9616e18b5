#include "io/report/sections.h"

#include <algorithm>

#include "case/body_sizes.h"
#include "case/drive.h"
#include "checks/checks.h"
#include "io/plot/pictures.h"
#include "results/flow_values.h"
#include "results/forces.h"
#include "results/surface.h"

namespace knmesh::page {
namespace {

constexpr plot::Format kPng = plot::Format::kPng;

/// More curves than this would hide each other.
constexpr std::size_t kMostShown = 12;

/// The part of a plane around the bodies and their near wakes, unless it covers most of the plane.
std::optional<Plane> close_up(const Case& setup, Plane plane) {
  Bounds box;
  for (const Body& body : setup.bodies) {
    if (body.solid.fluid_inside()) continue;
    const double width = flow_scale(setup, body);
    const Bounds near = bounds_in_domain(setup, body).grown(1.25 * width);
    box.add(near);
    if (has_stream(setup)) box.add(near.moved(2.5 * width * stream_direction(setup)));
  }
  std::array<Point2, 2> window{};
  double fraction = 1;
  for (int axis = 0, side = 0; axis < 3; ++axis) {
    if (axis == plane.axis) continue;
    const Interval range{std::max(box.low[axis], 0.0), std::min(box.high[axis], setup.size[axis])};
    if (range.low >= range.high) return {};
    fraction *= (range.high - range.low) / setup.size[axis];
    window[0][side] = setup.origin[axis] + range.low;
    window[1][side++] = setup.origin[axis] + range.high;
  }
  if (fraction > 0.5) return {};
  plane.window = window;
  return plane;
}

/// The default plane, unless it would show a long domain end-on, as for a pipe along z.
Plane side_view(const Case& setup) {
  const Plane usual = middle_plane(setup);
  const bool is_end_on = setup.dimension == 3 && greatest_axis(setup.size) == usual.axis &&
                         setup.size[usual.axis] > 1.5 * setup.size[0];
  return is_end_on ? middle_plane(setup, 3 - usual.axis) : usual;
}

/// Adds a picture of the whole domain, and a close-up of the bodies if that shows more.
void add_views(Html& html, const Reader& run, std::string_view caption,
               std::string_view near_caption,
               std::string (*plot)(plot::Format, const Reader&, const Plane&)) {
  const Plane plane = side_view(run.setup());
  html.picture(caption, plot(kPng, run, plane));
  if (const std::optional<Plane> near = close_up(run.setup(), plane))
    html.picture(near_caption, plot(kPng, run, *near));
}

std::string number(double value) { return fmt::format("{:.5g}", value); }

void add_history(Html& html, const Reader& run, std::vector<Series> series,
                 const std::vector<std::string>& columns, std::string_view what) {
  if (series[0].columns[0].values.size() < 2) return;
  series.resize(std::min(series.size(), kMostShown));
  html.picture(fmt::format("The {} during the run.", what),
               plot::plot_series(kPng, run.setup().title(), series, columns));
}

}  // namespace

void add_mesh(Html& html, const Reader& run) {
  const Mesh& mesh = run.mesh();
  const Case& setup = run.setup();
  html.section("mesh", "Mesh");
  html.paragraph(
      mesh.levels() == 1
          ? fmt::format("The mesh is a uniform grid of {} fluid cells.", mesh.cells())
          : fmt::format(
                "The mesh has {} fluid cells. Coarser cells take fewer time steps, so the mesh "
                "costs as much as {:.0f} cells of the finest level: its number of effective cells.",
                mesh.cells(), mesh.effective_cells()));
  std::vector<Html::Row> rows{{"Level", "Cell size", "Cells per reference length", "Cells"}};
  for (int level = 0; level < mesh.levels(); ++level) {
    const double spacing = mesh.grid(level).spacing;
    rows.push_back({std::to_string(level), number(spacing), number(setup.length / spacing),
                    std::to_string(mesh.leaves(level).size())});
  }
  html.table(rows);
  add_views(html, run, "The refinement level of each cell.", "The mesh near the body.",
            plot::plot_levels);
}

void add_flow(Html& html, const Reader& run) {
  const Case& setup = run.setup();
  html.section("flow", "Flow");
  html.paragraph(fmt::format("The model is {}, at a lattice velocity of {:g}.",
                             describe(setup.model), setup.model.lattice_velocity));
  add_views(html, run, "The flow in the whole domain.", "The flow near the body.", plot::plot_flow);
}

Warnings add_bodies(Html& html, const Reader& run) {
  const Case& setup = run.setup();
  if (setup.bodies.empty()) return {};
  html.section("surface", "Forces and surface");
  const Records records = run.records();
  std::vector<std::string> columns{"drag_coefficient", "lift_coefficient"};
  if (setup.dimension == 3) columns.emplace_back("side_coefficient");
  std::vector<Html::Row> rows{
      {"Body", "Reference area", "Strouhal number", "Drag coefficient", "Lift coefficient"}};
  if (setup.dimension == 3) rows[0].emplace_back("Side force coefficient");
  for (const BodyResult& body : body_results(setup, records, run.summary().converged)) {
    const double strouhal = body.oscillation.strouhal_number();
    Html::Row row{body.history.name, number(body.reference_area),
                  strouhal > 0 ? number(strouhal) : "no shedding"};
    for (const Coefficient& part : body.coefficients) row.push_back(number(part.value));
    rows.push_back(std::move(row));
  }
  if (rows.size() > 1) {
    html.table(rows);
    add_history(html, run, force_series(setup, records), columns, "force coefficients");
  }
  try {
    const bool means = run.has_field("mean_velocity");
    const SurfaceResults results = read_surface_results(run, !means, means);
    html.picture(means ? "The time-averaged pressure and shear stress on the walls."
                       : "The pressure and shear stress on the walls at the last time step.",
                 plot::plot_surface(kPng, setup.title(), setup, results.wall, results.fields));
    return check_wall_values(results.unresolved);
  } catch (const NoWallError& error) {
    html.paragraph(fmt::format("There are no values on the walls: {}.", error.what()));
    return {};
  }
}

void add_ports(Html& html, const Reader& run) {
  const Case& setup = run.setup();
  const Records records = run.records();
  const std::vector<Series> ports = port_series(setup, records);
  // The inlet and the outlet of a wind tunnel are of no interest.
  if (ports.empty() || (setup.ports.empty() && has_body_in_stream(setup))) return;
  html.section("ports", "Inlets and outlets");
  std::vector<Html::Row> rows{{"Name", "Flow rate into the fluid", "Pressure"}};
  for (const PortResult& port : port_results(setup, records, run.summary().converged))
    rows.push_back(
        {port.name, fmt::format("{:.7g}", port.flow_rate), fmt::format("{:.7g}", port.pressure)});
  html.table(rows);
  add_history(html, run, ports, {"flow_rate", "pressure"}, "flow rates and pressures");
}

}  // namespace knmesh::page
