#include "base/error.h"
#include "checks/checks.h"
#include "common/flags.h"
#include "common/report.h"
#include "io/atomic_file.h"
#include "io/plot/pictures.h"
#include "results/surface.h"

using namespace knmesh;

namespace {

enum class View { kFlow, kSensors, kLevels, kReasons, kSurface };
constexpr std::array<std::string_view, 5> kViewNames{"flow", "sensors", "levels", "reasons",
                                                     "surface"};

std::string_view default_view(FileKind kind) {
  if (kind == FileKind::kMap) return "levels";
  return kind == FileKind::kSensors ? "sensors" : "flow";
}

std::string plot_series(plot::Format format, const Reader& file, SeriesKind view) {
  const bool means = view == SeriesKind::kLines && file.has_field("mean_velocity");
  std::vector<Series> series = read_series(file, view, means);
  const double datum = file.setup().pressure_datum;
  const bool all =
      view == SeriesKind::kHistory || view == SeriesKind::kPorts || view == SeriesKind::kTorques;
  std::vector<std::string> columns;
  for (std::size_t k = 1; k < series[0].columns.size(); ++k) {
    const std::string name = series[0].columns[k].name;
    if (name == "pressure" && datum != 0) {
      columns.push_back(fmt::format("pressure above {:.9g}", datum));
      for (Series& one : series) {
        one.columns[k].name = columns.back();
        for (double& value : one.columns[k].values) value -= datum;
      }
    } else if (all || name.ends_with("coefficient") || name.starts_with('u') ||
               name == "pressure" || name == "density") {
      if (view != SeriesKind::kTorques || file.setup().dimension == 3 || name == "tz")
        columns.push_back(name);
    }
  }
  return plot::plot_series(
      format,
      fmt::format("{}: {}{}", file.setup().title(), name_of(view, kSeriesKindNames),
                  means ? ", time averages" : ""),
      series, columns, file.setup().units());
}

std::string plot_surface(const Tool& tool, plot::Format format, const Reader& file, bool means) {
  if (means && !file.has_field("mean_velocity"))
    throw InputError("this run has no time averages; run it again with time.average_from set");
  const SurfaceResults results = read_surface_results(file, !means, means, Walls::kForPicture);
  tool.warn(check_wall_values(results.unresolved));
  return plot::plot_surface(
      format, fmt::format("{}: surface{}", file.setup().title(), means ? ", time averages" : ""),
      file.setup(), results.wall, results.fields);
}

std::string plot_slice(plot::Format format, const Reader& file, View view, const Plane& plane,
                       const plot::SensorStyle& style) {
  switch (view) {
    case View::kFlow:
      file.require_run();
      return plot::plot_flow(format, file, plane);
    case View::kSensors:
      file.require({FileKind::kSensors});
      return plot::plot_sensors(format, file, plane, style);
    case View::kLevels:
      return plot::plot_levels(format, file, plane);
    default:
      return plot::plot_reasons(format, file, plane);
  }
}

}  // namespace

int main(int argc, char** argv) {
  Tool tool(
      "knmesh-plot",
      "Plot the contents of a knmesh file.\n"
      "The views show the flow field, the four sensors, the mesh levels and the reason for each,\n"
      "the pressure and wall shear stress on the bodies, the forces and torques, the flow\n"
      "through the inlets and outlets, the probes, or the history of an adaptive mesh.",
      "knmesh-plot refined.h5 -o mesh.png --show levels --slice y=0.25");
  std::filesystem::path path;
  std::filesystem::path output;
  std::string show;

  tool.input("file", path, "Any knmesh file");
  tool.output(output, "The picture to write (.png or .svg)");
  tool.option("--show", show, "VIEW",
              "What to plot: flow, sensors, levels, reasons, surface, forces, torques, ports, "
              "probes, lines or history (default: chosen from the kind of file)");
  const PlaneFlags flags(tool);
  plot::SensorStyle style;
  tool.flag("--normalise", style.normalised,
            "Scale the logarithm of each sensor from 0 to 1, and show its spatial average");
  tool.option("--contour", style.contour,
              "Draw the contour of each normalised sensor at this value");
  bool means = false;
  tool.flag("--statistics", means,
            "With --show surface, plot time averages instead of the last time step");

  return tool.run(argc, argv, [&] {
    const plot::Format format = plot::format_of(output);
    Reader file(path);
    file.relabel(tool.overrides());
    const Plane plane = flags.plane(file.setup());
    if (style.contour && (!style.normalised || *style.contour > 1))
      throw InputError("--contour needs --normalise, and a value from 0 to 1");
    const ViewChoice view(show.empty() ? default_view(file.kind()) : show, kViewNames);
    if (means && show != "surface") throw InputError("--statistics needs --show surface");
    if (view.series) {
      write_file(output, plot_series(format, file, *view.series));
    } else if (show == "surface") {
      write_file(output, plot_surface(tool, format, file, means));
    } else {
      write_file(output, plot_slice(format, file, static_cast<View>(view.own_view), plane, style));
    }
    Report().print(tool, output);
    return kDone;
  });
}
