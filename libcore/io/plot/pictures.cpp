#include "io/plot/pictures.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/text.h"
#include "io/plot/image.h"
#include "results/cell_fields.h"
#include "results/sensor_scores.h"
#include "sensor/sensors.h"

namespace knmesh::plot {
namespace {

std::vector<double> magnitudes(const Slice& slice, const Field& field, double unit) {
  return slice.values([&](const Mesh::Leaf& leaf) {
    double sum = 0;
    for (int c = 0; c < field.components; ++c) sum += square(field.at(leaf.index, c));
    return std::sqrt(sum) / unit;
  });
}

std::string heading(const Case& setup, const Plane& plane) {
  if (setup.dimension == 2) return setup.title();
  return fmt::format(
      "{}, slice {} = {}", setup.title(), kAxisNames[plane.axis],
      setup.units().format(std::abs(plane.position) < 1e-9 * norm(setup.size) ? 0 : plane.position,
                           Quantity::kLength, 2 + digits_for(plane.position, norm(setup.size))));
}

void outline_cells(ImagePage& page, const Slice& slice, const Mesh& mesh) {
  constexpr double kLeastPixels = 3.5;
  std::vector<bool> drawn(mesh.cells());
  for (const Mesh::Leaf& leaf : slice.leaves) {
    const double size = mesh.grid(leaf.level).spacing;
    if (leaf.index == kAbsent || drawn[leaf.index] ||
        size * page.pixels_per_length() < kLeastPixels)
      continue;
    drawn[leaf.index] = true;
    const double x = mesh.grid(0).origin[slice.axes[0]] + leaf.cell[slice.axes[0]] * size;
    const double y = mesh.grid(0).origin[slice.axes[1]] + leaf.cell[slice.axes[1]] * size;
    page.canvas().line({{x + size, y}, {x, y}, {x, y + size}}, {0, 0, 0, 0.45}, 0.5);
  }
}

void add_levels(ImagePage& page, const Slice& slice, const Mesh& mesh) {
  page.add(slice.values([](const Mesh::Leaf& leaf) { return leaf.level; }),
           level_scale(mesh.levels()),
           fmt::format("{} cells, {:.0f} effective", mesh.cells(), mesh.effective_cells()));
  outline_cells(page, slice, mesh);
}

std::vector<Point2> points_of(const Profile& profile) {
  std::vector<Point2> points(profile.values.size());
  for (std::size_t k = 0; k < points.size(); ++k)
    points[k] = {profile.positions[k], profile.values[k]};
  return points;
}

constexpr Colour kRunColour{30, 90, 175};
constexpr Colour kReferenceColour{200, 60, 30};

void draw_comparison(Canvas& canvas, const Box& place, const Comparison& comparison,
                     const CaseUnits& units) {
  const Profile& curve = comparison.curve;
  std::vector<double> values = curve.values;
  values.insert(values.end(), comparison.reference.values.begin(),
                comparison.reference.values.end());
  const auto [low, high] = std::minmax_element(values.begin(), values.end());
  const double margin = std::max(0.06 * (*high - *low), 1e-4);
  const double room = 0.03 * (curve.positions.back() - curve.positions.front());
  canvas.panel(place, {{curve.positions.front() - room, curve.positions.back() + room},
                       {*low - margin, *high + margin}});
  canvas.line(points_of(curve), kRunColour, 2);
  for (const Point2& point : points_of(comparison.reference))
    canvas.marker(point, kReferenceColour);
  canvas.axes(units.label(std::string{kAxisNames[curve.line.axis]}, Quantity::kLength),
              fmt::format("u{} / U", kAxisNames[curve.line.component]),
              fmt::format("{}: RMSE {:.2g}, max error {:.2g}", curve.line.name(), comparison.rmse,
                          comparison.max_error));
}

void add_density(ImagePage& page, const Slice& slice, const Reader& file) {
  const std::vector<double> density = magnitudes(slice, file.field("density"), 1);
  page.add(density, sequential_scale(density, "ρ"), "Density");
}

void add_sensor(ImagePage& page, const Slice& slice, const Field& sensor, const std::string& title,
                const SensorStyle& style) {
  if (style.normalised) {
    const std::vector<double> levels = normalised_levels(slice, sensor);
    page.add(levels, sequential_scale({0, 1}, "φ"),
             fmt::format("{}: mean {:.2f}", title, space_average(levels)));
    if (style.contour) page.outline(levels, *style.contour);
    return;
  }
  const double least = std::max(sensor_floor(sensor.values), 1e-30);
  const std::vector<double> values = slice.values(
      [&](const Mesh::Leaf& leaf) { return std::log10(std::max(sensor.at(leaf.index), least)); });
  page.add(values, sequential_scale(values, "log₁₀ K"), title);
}

std::string prefix_of(const Reader& file) { return file.has_field("mean_velocity") ? "mean_" : ""; }

std::string flow_heading(const Reader& file, const Plane& plane) {
  return fmt::format("{}: {} t = {}", heading(file.setup(), plane),
                     prefix_of(file).empty() ? "flow at" : "time averages up to",
                     file.setup().units().format_time(file.summary().time));
}

/// Adds the magnitude of a velocity field: in m/s, or else over the reference velocity.
void add_magnitude(ImagePage& page, const Slice& slice, const Case& setup, const Field& velocity,
                   const std::string& symbol, const std::string& title) {
  const std::vector<double> speed =
      magnitudes(slice, velocity, setup.has_units ? 1 : setup.velocity);
  page.add(speed, sequential_scale(speed, setup.has_units ? "m/s" : symbol + " / U"), title);
}

void add_speed(ImagePage& page, const Slice& slice, const Reader& file) {
  const Field velocity = file.field(prefix_of(file) + "velocity");
  add_magnitude(page, slice, file.setup(), velocity, "|u|", "Speed and streamlines");
  for (const std::vector<Point2>& line : streamlines(slice, file.mesh(), velocity))
    page.canvas().line(line, {255, 255, 255, 0.75}, 0.8);
}

void add_pressure(ImagePage& page, const Slice& slice, const Reader& file) {
  const Case& setup = file.setup();
  const Field pressure = file.field(prefix_of(file) + "pressure");
  const double end = file.summary().time * setup.time_unit();
  const double from =
      prefix_of(file).empty() ? end : setup.time.average_from.value_or(0) * setup.time_unit();
  ReferencePressure reference = setup.mean_reference_pressure({std::min(from, end), end});
  reference.level += windkessel_level(file, !prefix_of(file).empty());
  const bool in_pascals = setup.has_units && setup.has_density;
  const std::vector<double> scaled = slice.values([&](const Mesh::Leaf& leaf) {
    return (pressure.at(leaf.index) - reference(file.mesh().centre(leaf))) /
           (in_pascals ? 1 : 2 * setup.dynamic_pressure());
  });
  page.add(scaled,
           diverging_scale(scaled, in_pascals           ? "Pa"
                                   : setup.density == 1 ? "p / U²"
                                                        : "p / ρU²"),
           !is_zero(setup.gravity) ? "Pressure above the hydrostatic pressure"
           : reference.level == 0
               ? "Pressure"
               : "Pressure above " +
                     setup.units().format(reference.level, Quantity::kPressure,
                                          digits_for(reference.level, setup.dynamic_pressure())));
}

}  // namespace

std::string plot_sensors(Format format, const Reader& file, const Plane& plane,
                         const SensorStyle& style) {
  constexpr std::array<const char*, kFlowSensors> kTitles{"Knudsen", "Vorticity", "Q criterion",
                                                          "Fakhari & Lee"};
  const Slice slice(file.mesh(), plane);
  const bool with_density = file.has_field("density_gradient");
  const RunSummary run = file.summary();
  ImagePage page(format, file.setup(), slice,
                 kFlowSensors + (with_density ? 2 : 0) + (file.has_field("user") ? 1 : 0), 340,
                 heading(file.setup(), plane) +
                     (run.seconds > 0 || run.samples > 1
                          ? ": time-averaged sensors"
                          : ": sensors at t = " + file.setup().units().format_time(run.time)));
  if (with_density) {
    add_density(page, slice, file);
    add_sensor(page, slice, file.field("density_gradient"), "Density gradient", style);
  }
  for (int k = 0; k < kFlowSensors; ++k)
    add_sensor(page, slice, file.field(kSensorNames[k]), kTitles[k], style);
  if (file.has_field("user")) add_sensor(page, slice, file.field("user"), "Imported sensor", style);
  return page.canvas().finish();
}

std::string plot_levels(Format format, const Reader& file, const Plane& plane) {
  const Slice slice(file.mesh(), plane);
  ImagePage page(format, file.setup(), slice, 1, 800, heading(file.setup(), plane) + ": levels");
  add_levels(page, slice, file.mesh());
  return page.canvas().finish();
}

std::string plot_reasons(Format format, const Reader& file, const Plane& plane) {
  const Field reasons = file.reasons();
  const Slice slice(file.mesh(), plane);
  ImagePage page(format, file.setup(), slice, 2, 560,
                 heading(file.setup(), plane) + ": levels and their reasons");
  add_levels(page, slice, file.mesh());
  page.add(slice.values([&](const Mesh::Leaf& leaf) { return reasons.at(leaf.index); }),
           kind_scale(kReasonNames), "Why each cell has its level");
  outline_cells(page, slice, file.mesh());
  return page.canvas().finish();
}

std::string plot_flow(Format format, const Reader& file, const Plane& plane) {
  const bool averaged = file.has_field("mean_velocity");
  const Slice slice(file.mesh(), plane);
  ImagePage page(format, file.setup(), slice,
                 2 + (averaged ? 1 : 0) + (file.has_field("density") ? 1 : 0), 480,
                 flow_heading(file, plane));
  add_speed(page, slice, file);
  add_pressure(page, slice, file);
  if (file.has_field("density")) add_density(page, slice, file);
  if (averaged)
    add_magnitude(page, slice, file.setup(), file.field("rms_velocity"), "|u rms|", "Fluctuation");
  return page.canvas().finish();
}

std::string plot_field(Format format, const Reader& file, const Plane& plane, FlowField field) {
  const Slice slice(file.mesh(), plane);
  ImagePage page(format, file.setup(), slice, 1, 530, "");
  if (field == FlowField::kSpeed) add_speed(page, slice, file);
  if (field == FlowField::kPressure) add_pressure(page, slice, file);
  if (field == FlowField::kDensity) add_density(page, slice, file);
  if (field == FlowField::kLevels) add_levels(page, slice, file.mesh());
  if (field == FlowField::kFluctuation)
    add_magnitude(page, slice, file.setup(), file.field("rms_velocity"), "|u rms|", "Fluctuation");
  return page.canvas().finish();
}

std::string plot_profiles(Format format, const Case& setup,
                          const std::vector<Comparison>& comparisons,
                          const std::string& reference_name) {
  constexpr Point2 kProfilePanel{560, 460};
  const auto count = static_cast<int>(comparisons.size());
  const int columns = std::min(count, count == 4 ? 2 : 3);
  const int rows = (count + columns - 1) / columns;
  const Box page{{0, columns * kProfilePanel[0]}, {0, rows * kProfilePanel[1] + 75}};
  Canvas canvas(format, page.x.high, page.y.high, setup.title());

  const Point2 legend{page.x.high / 2 - 190, page.y.high - 56};
  canvas.line({legend, {legend[0] + 30, legend[1]}}, kRunColour, 2);
  canvas.text({legend[0] + 38, legend[1]}, "knmesh");
  canvas.marker({legend[0] + 135, legend[1]}, kReferenceColour);
  canvas.text({legend[0] + 148, legend[1]}, reference_name);

  for (int k = 0; k < count; ++k) {
    const int row = rows - 1 - k / columns;
    const Point2 corner{k % columns * kProfilePanel[0], row * kProfilePanel[1]};
    draw_comparison(canvas,
                    {{corner[0] + 85, corner[0] + kProfilePanel[0] - 20},
                     {corner[1] + 60, corner[1] + kProfilePanel[1] - 38}},
                    comparisons[k], setup.units());
  }
  return canvas.finish();
}

}  // namespace knmesh::plot
