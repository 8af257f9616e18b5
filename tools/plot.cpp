#include "base/error.h"
#include "base/text.h"
#include "common/report.h"
#include "common/views.h"
#include "io/plot/curves.h"
#include "io/plot/pictures.h"

using namespace knmesh;

namespace {

enum class View { kFlow, kSensors, kLevels, kReasons };
constexpr std::array<std::string_view, 4> kViewNames{"flow", "sensors", "levels", "reasons"};

std::string_view default_view(FileKind kind) {
  if (kind == FileKind::kMap) return "levels";
  return kind == FileKind::kSensors ? "sensors" : "flow";
}

/// Of the first body's part within the domain, or else of the domain.
double middle(const Case& flow, int axis) {
  const Bounds box =
      flow.bodies.empty() ? flow.domain().box : flow.bodies[0].solid.shape().bounds();
  return (std::max(box.low[axis], 0.0) + std::min(box.high[axis], flow.size[axis])) / 2;
}

Plane plane_of(const std::string& text, const Case& flow) {
  if (text.empty()) return {2, middle(flow, 2)};
  if (flow.dimension == 2) throw InputError("--slice is for 3D files, and this one is 2D");
  constexpr std::array<std::string_view, 3> kAxes{"x", "y", "z"};
  const std::vector<std::string_view> parts = split(text, '=');
  const int axis = choose(trimmed(parts[0]), kAxes, "the axis of --slice");
  if (parts.size() == 1) return {axis, middle(flow, axis)};
  const double position = parse_number(trimmed(parts[1])).value_or(-1);
  if (parts.size() > 2 || position < 0 || position > flow.size[axis]) {
    throw InputError("--slice {}: the position must be a number from 0 to {:g}", text,
                     flow.size[axis]);
  }
  return {axis, position};
}

std::array<Point2, 2> window_of(const std::string& text) {
  std::vector<double> numbers;
  for (const std::string_view part : split(text, ','))
    numbers.push_back(parse_number(trimmed(part)).value_or(NAN));
  if (numbers.size() != 4 || !(numbers[0] < numbers[1] && numbers[2] < numbers[3])) {
    throw InputError("--zoom {}: expected left,right,bottom,top, each pair in rising order", text);
  }
  return {{{numbers[0], numbers[2]}, {numbers[1], numbers[3]}}};
}

void plot_series(const std::filesystem::path& output, const Reader& file, SeriesView view) {
  const bool means = view == SeriesView::kLines && file.has_field("mean_velocity");
  const std::vector<Series> series = read_series(file, view, means);
  std::vector<std::string> columns;
  for (const auto& [name, values] : series[0].columns) {
    if (name.ends_with("coefficient") || name.starts_with('u') || name == "pressure" ||
        (view == SeriesView::kHistory && name != "time"))
      columns.push_back(name);
  }
  plot::plot_series(output,
                    fmt::format("{}: {}{}", plot::heading(file.flow()),
                                name_of(view, kSeriesViewNames), means ? ", time means" : ""),
                    series, columns);
}

void plot_slice(const std::filesystem::path& output, const Reader& file, View view,
                const Plane& plane) {
  switch (view) {
    case View::kFlow:
      file.require_run();
      return plot::plot_flow(output, file, plane);
    case View::kSensors:
      file.require({FileKind::kSensors});
      return plot::plot_sensors(output, file, plane);
    case View::kLevels:
      return plot::plot_levels(output, file, plane);
    case View::kReasons:
      return plot::plot_reasons(output, file, plane);
  }
}

}  // namespace

int main(int argc, char** argv) {
  Tool tool(
      "knmesh-plot",
      "Draw a knmesh file: a run's flow, the four sensors side by side, a map's levels and their\n"
      "reasons, the forces on the bodies, the probes, or the history of an adaptive mesh.",
      "knmesh-plot refined.h5 -o mesh.png --show levels --slice y=0.25");
  std::filesystem::path path;
  std::filesystem::path output;
  std::string show;
  std::string slice;
  tool.input("file", path, "Any knmesh file, or - to read its path from standard input");
  tool.output(output, "The picture to write (.png or .svg)");
  tool.option("--show", show, "VIEW",
              "flow, sensors, levels, reasons, forces, probes, lines or history (default: by the "
              "kind of file)");
  tool.option("--slice", slice, "AXIS[=X]",
              "The plane to draw in 3D (default: through the first body, or the middle of z)");
  std::string zoom;
  tool.option("--zoom", zoom, "L,R,B,T", "The part of the plane to draw");

  return tool.run(argc, argv, [&] {
    Reader file(path);
    file.relabel(tool.overrides());
    Plane plane = plane_of(slice, file.flow());
    if (!zoom.empty()) plane.window = window_of(zoom);
    const ViewChoice view(show.empty() ? default_view(file.kind()) : show, kViewNames);
    if (view.series) {
      plot_series(output, file, *view.series);
    } else {
      plot_slice(output, file, static_cast<View>(view.own_view), plane);
    }
    Report().print(tool, output);
    return kDone;
  });
}
