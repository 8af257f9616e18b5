#include <algorithm>

#include "base/error.h"
#include "base/text.h"
#include "common/flags.h"
#include "common/report.h"
#include "io/parts/part_file.h"
#include "io/vtk/import/import.h"

using namespace knmesh;

namespace {

Vec parse_spacing(const std::string& text, const Case& setup) {
  const bool is_one = text.find(',') == std::string::npos;
  Vec spacing = parse_point("--spacing", is_one ? fmt::format("{0},{0},{0}", text) : text, setup);
  if (setup.dimension == 2 && spacing[2] == 0) spacing[2] = spacing[0];
  if (std::ranges::min(spacing) <= 0)
    throw InputError("--spacing {}: the size of a cell must be positive", text);
  return spacing;
}

}  // namespace

int main(int argc, char** argv) {
  Tool tool(
      "knmesh-import",
      "Compute the four sensors from another solver's flow, on the case's uniform grid.\n"
      "The flow is a velocity field in the case's units, from VTK files or an OpenFOAM case,\n"
      "or raw populations from an .h5 file. Cells that the data does not cover are solid.",
      "knmesh-import flow.vtu --case case.toml -o sensors.h5");
  std::filesystem::path path;
  std::filesystem::path case_path;
  std::filesystem::path output;
  ImportOptions options;
  std::string origin;
  std::string spacing;
  tool.input("flow", path, "The flow");
  tool.input("--case", case_path,
             "The case file with the domain, grid, scales and walls (required)");
  tool.output(output, "The sensors to write (.h5)");
  tool.option("--field", options.field, "NAME",
              "The velocity array, or its components as in u_x,u_y (default: found by its name)");
  tool.option("--sensor-field", options.sensor_field, "NAME",
              "An array whose magnitude knmesh-map is to use as the sensor");
  tool.option("--origin", origin, "X,Y[,Z]", "Where the domain's low corner lies in the data");
  tool.option("--spacing", spacing, "DX[,DY,DZ]",
              "The cell size, for data whose coordinates are cell indices");
  tool.option("--from-time", options.from_time,
              "The first time to average (default: a series without its time 0, or the last "
              "time.average of an "
              "OpenFOAM case)");

  return tool.run(argc, argv, [&] {
    if (case_path.empty()) throw InputError("--case is required (see --help)");
    Overrides overrides = tool.overrides();
    if (!options.sensor_field.empty()) overrides.insert(overrides.begin(), "mesh.sensor=user");
    const Case setup = case_file_source(case_path, overrides, guarded_reader({output})).parse();
    note_repairs(tool, setup);
    if (!origin.empty()) options.origin = parse_point("--origin", origin, setup);
    if (!spacing.empty()) options.spacing = parse_spacing(spacing, setup);
    const ImportResult result =
        import_flow(path, setup, options, output, tool.history(), tool.console());
    Report report;
    report.add_mesh(result.setup, result.mesh);
    report.say(result.samples == 1
                   ? "the sensors are those of 1 snapshot"
                   : fmt::format("the sensors are averaged over {} snapshots", result.samples));
    report.set("samples", result.samples);
    report.print(tool, output);
    return kDone;
  });
}
