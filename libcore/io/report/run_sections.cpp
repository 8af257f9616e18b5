#include "io/report/sections.h"

#include <algorithm>

#include "base/text.h"
#include "case/body_sizes.h"
#include "case/drive.h"
#include "checks/checks.h"
#include "io/plot/pictures.h"
#include "results/flow_values.h"
#include "results/forces.h"

namespace knmesh::page {
namespace {

constexpr plot::Format kPng = plot::Format::kPng;

constexpr double kPascalsPerMmHg = 133.322;

/// More curves than this would hide each other.
constexpr std::size_t kMostShown = 12;

/// The part of a plane around the bodies and their near wakes, unless it covers most of the plane.
std::optional<Plane> close_up(const Case& setup, Plane plane) {
  Bounds box;
  for (const Body& body : setup.bodies) {
    if (body.solid.fluid_inside()) continue;
    const double width = flow_scale(setup, body);
    const Bounds near = bounds_in_domain(setup, body).grown(width);
    box.add(near);
    if (has_stream(setup)) box.add(near.moved(1.5 * width * stream_direction(setup)));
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

Plane nearest_view(const Case& setup) {
  return close_up(setup, side_view(setup)).value_or(side_view(setup));
}

std::string describe_plane(const Case& setup) {
  const Plane plane = side_view(setup);
  if (setup.dimension == 2) return "";
  const double place = std::abs(plane.position) < 1e-9 * norm(setup.size) ? 0 : plane.position;
  return fmt::format(" in the plane {} = {}", kAxisNames[plane.axis],
                     setup.units().format(place, Quantity::kLength));
}

/// The rows of the last cycle of a periodic drive, if the series are as long as one.
std::optional<std::vector<Series>> last_cycle(const Case& setup, std::vector<Series> series) {
  if (setup.period == 0 || series.empty()) return {};
  for (Series& one : series) {
    const std::vector<double>& times = one.column("time");
    const double from = times.empty() ? -1 : times.back() - setup.period / setup.time_unit();
    if (from < 0) return {};
    const auto skipped = std::ranges::lower_bound(times, from) - times.begin();
    for (Series::Column& column : one.columns)
      column.values.erase(column.values.begin(), column.values.begin() + skipped);
  }
  return series;
}

}  // namespace

RunSections::RunSections(const Reader& run, std::string which)
    : run_(run),
      setup_(run.setup()),
      which_(std::move(which)),
      records_(run.records()),
      has_means_(run.has_field("mean_velocity")) {
  try {
    surface_ = read_surface_results(run, !has_means_, has_means_, Walls::kForPicture);
  } catch (const NoWallError&) {
    surface_.reset();
  }
  if (is_internal()) cycles_ = last_cycle(setup_, port_series(setup_, records_));
}

/// The inlet and the outlet of a wind tunnel are of no interest.
bool RunSections::is_internal() const {
  const bool is_in_vessel = std::ranges::any_of(
      setup_.bodies, [](const Body& body) { return body.solid.fluid_inside(); });
  return !records_.ports.empty() &&
         (!setup_.ports.empty() || is_in_vessel || !has_body_in_stream(setup_));
}

Warnings RunSections::warnings() const {
  return surface_ ? check_wall_values(surface_->unresolved) : Warnings();
}

void RunSections::add_scene(Html& html) const {
  if (!surface_ || setup_.bodies.empty()) {
    return html.picture(fmt::format("The flow{}{}.", describe_plane(setup_), which_),
                        plot::plot_field(kPng, run_, side_view(setup_), plot::FlowField::kSpeed));
  }
  html.picture(fmt::format("{}{}.",
                           is_internal()                ? "The walls, with the inlets and outlets"
                           : has_body_in_stream(setup_) ? "The part in the stream"
                                                        : "The walls",
                           which_),
               plot::plot_scene(kPng, setup_, surface_->wall));
}

void RunSections::add_port_table(Html& html) const {
  if (!is_internal()) return;
  const CaseUnits units = setup_.units();
  const std::vector<PortResult> ports = port_results(setup_, records_, run_.summary().converged);
  double inflow = 0;
  for (const PortResult& port : ports) inflow += std::max(port.flow_rate, 0.0);
  // The mean of a flow that only oscillates has no split.
  const bool has_split = ports.size() > 2 && inflow > 0.01 * setup_.velocity * ports[0].area;
  const bool in_mmhg = setup_.has_units && setup_.has_density && !setup_.ports.empty();
  std::vector<Html::Row> rows{{"Inlet or outlet", units.label("Area", Quantity::kArea),
                               units.label("Flow rate in", Quantity::kFlowRate)}};
  if (has_split) rows[0].emplace_back("Share");
  rows[0].push_back(units.label("Pressure", Quantity::kPressure));
  if (in_mmhg) rows[0].emplace_back("Pressure (mmHg)");
  if (in_mmhg && cycles_) rows[0].emplace_back("Systolic / diastolic (mmHg)");
  for (std::size_t k = 0; k < ports.size(); ++k) {
    const PortResult& port = ports[k];
    Html::Row& row = rows.emplace_back(Html::Row{port.name, fmt::format("{:.4g}", port.area),
                                                 fmt::format("{:.4g}", port.flow_rate)});
    if (has_split) row.push_back(fmt::format("{:.1f}%", 100 * std::abs(port.flow_rate) / inflow));
    row.push_back(fmt::format("{:.{}g}", port.pressure,
                              digits_for(port.pressure, setup_.dynamic_pressure())));
    if (!in_mmhg) continue;
    row.push_back(fmt::format("{:.4g}", port.pressure / kPascalsPerMmHg));
    if (!cycles_) continue;
    const auto [low, high] = std::ranges::minmax((*cycles_)[k].column("pressure"));
    row.push_back(fmt::format("{:.3g} / {:.3g}", high / kPascalsPerMmHg, low / kPascalsPerMmHg));
  }
  html.table(rows);
  html.paragraph(fmt::format("These are the {} on the finest mesh{}, and have no error bars.",
                             has_means_ ? "time averages" : "values", which_),
                 "detail");
}

void RunSections::add_waveforms(Html& html) const {
  if (!cycles_) return;
  html.section("waveforms", "Waveforms", which_);
  std::vector<Series> series = *cycles_;
  series.resize(std::min(series.size(), kMostShown));
  const std::vector<OpenPatch> open = open_patches(setup_);
  for (std::size_t k = 0; k < series.size(); ++k) {
    if (!open[k].is_outlet()) continue;
    for (double& rate : series[k].columns[1].values) rate = -rate;
  }
  const auto add = [&](const char* column, const char* caption) {
    html.picture(caption, plot::plot_series(kPng, "", with_shown_times(series, setup_.units()),
                                            {column}, setup_.units()));
  };
  html.group("pair", [&] {
    add("flow_rate", "The flow into each inlet and out of each outlet, in the last cycle.");
    add("pressure", "The pressure at each of them, in the last cycle.");
  });
}

void RunSections::add_force_table(Html& html) const {
  if (records_.times.empty()) return;
  const CaseUnits units = setup_.units();
  std::vector<Html::Row> rows{{"Body", "Drag coefficient", "Lift coefficient"}};
  if (setup_.dimension == 3) rows[0].emplace_back("Side force coefficient");
  rows[0].insert(rows[0].end(), {units.label("Reference area", Quantity::kArea),
                                 units.label("Force", Quantity::kForce), "Strouhal number"});
  const std::vector<BodyResult> results = body_results(setup_, records_, run_.summary().converged);
  for (std::size_t k = 0; k < results.size(); ++k) {
    const BodyResult& body = results[k];
    if (setup_.bodies[k].solid.fluid_inside() && is_internal()) continue;
    const double strouhal = body.oscillation.strouhal_number();
    Html::Row row{body.history.name};
    for (const Coefficient& part : body.coefficients)
      row.push_back(fmt::format("{:.4g}", part.value));
    row.insert(row.end(), {fmt::format("{:.4g}", body.reference_area),
                           format_point(body.force, setup_.dimension),
                           strouhal > 0 ? fmt::format("{:.4g}", strouhal) : "no shedding"});
    rows.push_back(std::move(row));
  }
  if (rows.size() > 1) html.table(rows);
}

void RunSections::add_surface(Html& html) const {
  if (!surface_) return;
  html.section("surface", "Surface", which_);
  const bool is_in_stream = has_body_in_stream(setup_) && setup_.ports.empty();
  const auto add = [&](plot::WallField field, std::string_view name) {
    for (int view = 0; view < setup_.dimension - 1; ++view) {
      const std::array<const char*, 4> kViews{"", ", from the other side", ", from upstream",
                                              ", from downstream"};
      html.picture(
          fmt::format(
              "The {}{}{}.", has_means_ && field != plot::WallField::kOsi ? "time-averaged " : "",
              name,
              setup_.dimension == 2 ? " along the wall" : kViews[view + (is_in_stream ? 2 : 0)]),
          plot::plot_wall(kPng, setup_, surface_->wall, surface_->fields, field, view));
    }
  };
  html.group("pair", [&] {
    const bool as_coefficient = is_in_stream && !setup_.has_units;
    add(as_coefficient ? plot::WallField::kPressureCoefficient : plot::WallField::kPressure,
        as_coefficient ? "pressure coefficient" : "pressure");
    if (surface_->fields.back().name != "osi")
      return add(plot::WallField::kShearStress, "wall shear stress");
    add(plot::WallField::kTawss, "magnitude of the wall shear stress (TAWSS)");
    add(plot::WallField::kOsi, "oscillatory shear index (OSI)");
  });
}

void RunSections::add_flow(Html& html) const {
  html.section("flow", "Flow", which_);
  const auto add = [&](plot::FlowField field, std::string_view name) {
    html.picture(
        fmt::format("The {}{}{}.",
                    has_means_ && field < plot::FlowField::kDensity ? "time-averaged " : "", name,
                    describe_plane(setup_)),
        plot::plot_field(kPng, run_, nearest_view(setup_), field));
  };
  html.group("pair", [&] {
    add(plot::FlowField::kSpeed, "speed");
    add(plot::FlowField::kPressure, "pressure");
    if (run_.has_field("density")) add(plot::FlowField::kDensity, "density");
    if (has_means_) add(plot::FlowField::kFluctuation, "rms of the velocity's fluctuations");
  });
}

void RunSections::add_mesh(Html& html) const {
  const Mesh& mesh = run_.mesh();
  html.section("mesh", "Mesh", which_);
  html.paragraph(
      fmt::format("The model is {}, at a lattice velocity of {:g}. ", describe(setup_.model),
                  setup_.model.lattice_velocity) +
      (mesh.levels() == 1
           ? fmt::format("The mesh is a uniform grid of {} fluid cells.", mesh.cells())
           : fmt::format(
                 "The mesh has {} fluid cells. Coarser cells take fewer time steps, so the mesh "
                 "costs as much as {:.0f} cells of the finest level: its number of effective "
                 "cells.",
                 mesh.cells(), mesh.effective_cells())));
  std::vector<Html::Row> rows{{"Level", setup_.units().label("Cell size", Quantity::kLength),
                               "Cells per reference length", "Cells"}};
  for (int level = 0; level < mesh.levels(); ++level) {
    const double spacing = mesh.grid(level).spacing;
    rows.push_back({std::to_string(level), fmt::format("{:.4g}", spacing),
                    fmt::format("{:.4g}", setup_.length / spacing),
                    std::to_string(mesh.leaves(level).size())});
  }
  html.table(rows);
  html.group("pair", [&] {
    html.picture("The refinement level of each cell.",
                 plot::plot_field(kPng, run_, side_view(setup_), plot::FlowField::kLevels));
    if (const std::optional<Plane> near = close_up(setup_, side_view(setup_)))
      html.picture("The mesh near the body.",
                   plot::plot_field(kPng, run_, *near, plot::FlowField::kLevels));
  });
}

void RunSections::add_history(Html& html) const {
  if (records_.times.size() < 2 || (setup_.bodies.empty() && !is_internal())) return;
  html.section("history", "Last run", which_);
  add_force_table(html);
  const auto add = [&](std::vector<Series> series, const std::string& column) {
    series.resize(std::min(series.size(), kMostShown));
    html.picture(fmt::format("The {} during the run.", replaced(column, "_", " ")),
                 plot::plot_series(kPng, "", with_shown_times(series, setup_.units()), {column},
                                   setup_.units()));
  };
  html.group("pair", [&] {
    for (const char* column : is_internal() ? std::array{"flow_rate", "pressure"}
                                            : std::array{"drag_coefficient", "lift_coefficient"})
      add(is_internal() ? port_series(setup_, records_) : force_series(setup_, records_), column);
  });
}

}  // namespace knmesh::page
