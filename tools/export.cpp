#include "base/error.h"
#include "base/text.h"
#include "common/report.h"
#include "common/views.h"
#include "io/csv.h"
#include "io/pvd.h"
#include "io/vtu.h"

using namespace knmesh;

namespace {

constexpr std::array<std::string_view, 2> kViewNames{"cells", "reasons"};

Field density_of(Field pressure, const Case& flow) {
  const double unit = LatticeUnits(flow, flow.length).pressure;
  pressure.name = "density";
  for (double& value : pressure.values) value = 1 + value / unit;
  return pressure;
}

std::vector<Field> cell_fields(const Reader& file, bool csv, bool statistics, bool reasons) {
  std::vector<Field> fields;
  for (const std::string& name : file.field_names()) {
    if (csv && !statistics && (name.starts_with("mean_") || name.starts_with("rms_"))) continue;
    fields.push_back(file.field(name));
    if (name == "pressure" && !file.has_field("density"))
      fields.push_back(density_of(fields.back(), file.flow()));
  }
  if (!csv || fields.empty()) fields.push_back(level_field(file.mesh()));
  if (reasons || (!csv && file.has_reasons())) fields.push_back(file.reasons());
  return fields;
}

std::string_view row_label(SeriesView view) {
  if (view == SeriesView::kHistory) return "sensor";
  return view == SeriesView::kForces ? "body" : "probe";
}

}  // namespace

int main(int argc, char** argv) {
  Tool tool(
      "knmesh-export",
      "Write the leaves of any knmesh file, with their values in the case's units.\n"
      "A .vtu file, for ParaView, gets every field. A .csv file gets a row for each leaf:\n"
      "x,y[,z],dx, then ux,uy[,uz],pressure,density for a run or level for a map.\n"
      "With --show, a .csv file gets the bodies' forces, the probes or a mesh's history instead.\n"
      "A .pvd file gets the meshes of an adaptive run, as a ParaView time series.",
      "knmesh-export refined.h5 -o flow.vtu");
  std::filesystem::path path;
  std::filesystem::path output;
  bool statistics = false;
  tool.input("file", path, "Any knmesh file, or - to read its path from standard input");
  tool.output(output, "The file to write (.vtu, .csv or .pvd)");
  std::string show = "cells";
  tool.option("--show", show, "TABLE",
              "cells (the default), reasons, forces, probes, lines or history");
  tool.flag("--statistics", statistics,
            "Add the time means and the rms to cells; use the means for lines");

  return tool.run(argc, argv, [&] {
    const std::string extension = lower_case(output.extension().string());
    if (extension != ".vtu" && extension != ".csv" && extension != ".pvd") {
      throw InputError(
          "cannot tell a format from {}; end it in .vtu or .csv, or in .pvd for the meshes over "
          "time",
          output.string());
    }
    Reader file(path);
    file.relabel(tool.overrides());
    if (statistics && !file.has_field("mean_velocity")) {
      throw InputError("{} has no time means; run it with time.average_from", path.string());
    }
    const bool csv = extension == ".csv";
    Report report;
    const ViewChoice view(show, kViewNames);
    const bool reasons = !view.series && kViewNames[view.own_view] == "reasons";
    if (view.series) {
      if (!csv) throw InputError("--show {} writes a table; end {} in .csv", show, output.string());
      write_csv(output, row_label(*view.series), read_series(file, *view.series, statistics));
    } else if (extension == ".pvd") {
      if (reasons || statistics)
        throw InputError("a .pvd holds only levels; end {} in .vtu", output.string());
      report.set("frames", write_mesh_series(output, file));
    } else {
      const std::vector<Field> fields = cell_fields(file, csv, statistics, reasons);
      if (csv) {
        write_csv(output, file.mesh(), fields);
      } else {
        write_vtu(output, file.mesh(), fields);
      }
      report.set("cells", file.mesh().cells());
    }
    report.print(tool, output);
    return kDone;
  });
}
