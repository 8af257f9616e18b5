#include "base/error.h"
#include "common/plane.h"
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

void plot_series(const std::filesystem::path& output, const Reader& file, SeriesView view) {
  const bool means = view == SeriesView::kLines && file.has_field("mean_velocity");
  const std::vector<Series> series = read_series(file, view, means);
  std::vector<std::string> columns;
  for (const auto& [name, values] : series[0].columns) {
    if (name.ends_with("coefficient") || name.starts_with('u') || name == "pressure" ||
        name == "density" || (view == SeriesView::kHistory && name != "time"))
      columns.push_back(name);
  }
  plot::plot_series(output,
                    fmt::format("{}: {}{}", file.setup().title(), name_of(view, kSeriesViewNames),
                                means ? ", time means" : ""),
                    series, columns);
}

void plot_slice(const std::filesystem::path& output, const Reader& file, View view,
                const Plane& plane, const plot::SensorStyle& style) {
  switch (view) {
    case View::kFlow:
      file.require_run();
      return plot::plot_flow(output, file, plane);
    case View::kSensors:
      file.require({FileKind::kSensors});
      return plot::plot_sensors(output, file, plane, style);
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

  tool.input("file", path, "Any knmesh file, or - to read its path from standard input");
  tool.output(output, "The picture to write (.png or .svg)");
  tool.option("--show", show, "VIEW",
              "flow, sensors, levels, reasons, forces, probes, lines or history (default: by the "
              "kind of file)");
  const PlaneFlags flags(tool);
  plot::SensorStyle style;
  tool.flag("--normalise", style.normalised,
            "Scale each sensor's logarithm from 0 to 1, and give its mean");
  tool.option("--contour", style.contour, "Outline where a normalised sensor has this value");

  return tool.run(argc, argv, [&] {
    Reader file(path);
    file.relabel(tool.overrides());
    const Plane plane = flags.plane(file.setup());
    if (style.contour && (!style.normalised || *style.contour > 1))
      throw InputError("--contour needs --normalise, and a value from 0 to 1");
    const ViewChoice view(show.empty() ? default_view(file.kind()) : show, kViewNames);
    if (view.series) {
      plot_series(output, file, *view.series);
    } else {
      plot_slice(output, file, static_cast<View>(view.own_view), plane, style);
    }
    Report().print(tool, output);
    return kDone;
  });
}
