#include "base/error.h"
#include "base/text.h"
#include "common/report.h"
#include "common/views.h"
#include "io/csv.h"
#include "io/vtu.h"

using namespace knmesh;

namespace {

constexpr std::array<std::string_view, 4> kViewNames{"forces", "probes", "lines", "cells"};

Field density_of(Field pressure, const Case& flow) {
  const double unit = LatticeUnits(flow, flow.length).pressure;
  pressure.name = "density";
  for (double& value : pressure.values) value = 1 + value / unit;
  return pressure;
}

Field level_field(const Mesh& mesh) {
  Field field{"level", 1, {}};
  for (int level = 0; level < mesh.levels(); ++level)
    field.values.resize(mesh.first_leaf(level + 1), level);
  return field;
}

}  // namespace

int main(int argc, char** argv) {
  Tool tool("knmesh-export",
            "Write the leaves of any knmesh file, with their values in the case's units.\n"
            "A .vtu file, for ParaView, gets every field. A .csv file gets a row for each leaf:\n"
            "x,y[,z],dx, then ux,uy[,uz],pressure,density for a run or level for a map.\n"
            "With --show, a .csv file gets the bodies' forces or the probes instead.",
            "knmesh-export refined.h5 -o flow.vtu");
  std::filesystem::path path;
  std::filesystem::path output;
  bool statistics = false;
  tool.input("file", path, "Any knmesh file, or - to read its path from standard input");
  tool.output(output, "The file to write (.vtu or .csv)");
  std::string show = "cells";
  tool.option("--show", show, "TABLE", "cells (the default), forces, probes or lines");
  tool.flag("--statistics", statistics,
            "Add the time means and the rms to cells; use the means for lines");

  return tool.run(argc, argv, [&] {
    const std::string extension = lower_case(output.extension().string());
    if (extension != ".vtu" && extension != ".csv") {
      throw InputError("cannot tell a format from {}; end it in .vtu or .csv", output.string());
    }
    Reader file(path);
    file.relabel(tool.overrides());
    if (statistics && !file.has_field("mean_velocity")) {
      throw InputError("{} has no time means; run it with time.average_from", path.string());
    }
    const bool csv = extension == ".csv";
    if (const int view = choose(show, kViewNames, "--show"); kViewNames[view] != "cells") {
      if (!csv) throw InputError("--show {} writes a table; end {} in .csv", show, output.string());
      const auto series = static_cast<SeriesView>(view);
      write_csv(output, series == SeriesView::kForces ? "body" : "probe",
                read_series(file, series, statistics));
      Report().print(tool, output);
      return kDone;
    }
    std::vector<Field> fields;
    for (const std::string& name : file.field_names()) {
      if (csv && !statistics && (name.starts_with("mean_") || name.starts_with("rms_"))) continue;
      fields.push_back(file.field(name));
      if (name == "pressure") fields.push_back(density_of(fields.back(), file.flow()));
    }
    if (!csv || fields.empty()) fields.push_back(level_field(file.mesh()));
    if (csv) {
      write_csv(output, file.mesh(), fields);
    } else {
      write_vtu(output, file.mesh(), fields);
    }

    Report report;
    report.set("cells", file.mesh().cells());
    report.print(tool, output);
    return kDone;
  });
}
