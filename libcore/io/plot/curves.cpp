#include "io/plot/pictures.h"

#include <algorithm>

#include "io/plot/canvas.h"

namespace knmesh::plot {
namespace {

constexpr std::array<Colour, 6> kColours{
    {{30, 90, 175}, {200, 60, 30}, {30, 140, 80}, {150, 70, 170}, {215, 150, 20}, {90, 90, 90}}};
constexpr double kPanelHeight = 250;

Interval range_of(const std::vector<Series>& series, std::string_view column, double skipped) {
  Interval range{kInfinity, -kInfinity};
  for (const Series& one : series) {
    const std::vector<double>& values = one.column(column);
    for (auto k = static_cast<std::size_t>(skipped * static_cast<double>(values.size()));
         k < values.size(); ++k) {
      range = {std::min(range.low, values[k]), std::max(range.high, values[k])};
    }
  }
  if (range.low > range.high) return {0, 1};
  const double size = std::max(std::abs(range.low), std::abs(range.high));
  const double margin =
      size == 0 ? 1 : std::max((skipped > 0 ? 0.25 : 0.03) * (range.high - range.low), 1e-3 * size);
  return {range.low - margin, range.high + margin};
}

/// A NaN breaks the curve. So does a gap in `evenly_spaced` points, where a line crosses a body.
void draw_curve(const Canvas& canvas, const std::vector<double>& x, const std::vector<double>& y,
                const Colour& colour, bool evenly_spaced) {
  double step = kInfinity;
  for (std::size_t k = 1; evenly_spaced && k + 1 < x.size(); ++k)
    step = std::min(step, x[k] - x[k - 1]);
  std::vector<Point2> points;
  for (std::size_t k = 0; k < x.size(); ++k) {
    if (std::isnan(x[k])) continue;
    points.push_back({x[k], y[k]});
    if (k + 1 < x.size() && x[k + 1] - x[k] < 1.5 * step) continue;
    if (points.size() == 1) canvas.marker(points[0], colour);
    canvas.line(points, colour, 1.5);
    points.clear();
  }
}

}  // namespace

std::string plot_series(Format format, const std::string& title, const std::vector<Series>& series,
                        const std::vector<std::string>& columns, const CaseUnits& units) {
  const auto count = static_cast<int>(series.size());
  // A picture without a title shares a row of a report with another.
  const double width = title.empty() ? 600 : 960;
  const double heading = title.empty() ? 4 : 48;
  const int names_per_row = static_cast<int>(width - 110) / 210;
  const int name_rows = (count + names_per_row - 1) / names_per_row;
  const double panels = kPanelHeight * static_cast<double>(columns.size());
  const double height = panels + heading + 22 * name_rows;
  Canvas canvas(format, width, height, title);
  for (int k = 0; k < count; ++k) {
    const int row = k / names_per_row;
    const Point2 place{110.0 + 210 * (k % names_per_row), height - heading - 8 - 22 * row};
    canvas.line({place, {place[0] + 30, place[1]}}, kColours[k % kColours.size()], 2);
    canvas.text({place[0] + 38, place[1]}, series[k].name);
  }
  const std::string across = series[0].columns[0].name;
  // The start of a run would set the scale for all the rest.
  const Interval span = range_of(series, across, 0);
  const bool has_start = across == "time" && span.low < 0.1 * span.high;
  double top = panels;
  for (std::string column : columns) {
    canvas.panel({{110, width - 30}, {top - kPanelHeight + 60, top - 30}},
                 {span, range_of(series, column, has_start ? 0.25 : 0)});
    for (int k = 0; k < count; ++k)
      draw_curve(canvas, series[k].column(across), series[k].column(column),
                 kColours[k % kColours.size()], across == "distance");
    std::replace(column.begin(), column.end(), '_', ' ');
    canvas.axes(across == "time" && !units.is_si ? "t U / L"
                                                 : units.label(across, quantity_of_column(across)),
                "", units.label(column, quantity_of_column(column)));
    top -= kPanelHeight;
  }
  return canvas.finish();
}

}  // namespace knmesh::plot
