
#include <fmt/ranges.h>

#include <fstream>

#include "base/error.h"
#include "base/text.h"
#include "case/grids.h"
#include "checks/checks.h"
#include "common/flags.h"
#include "common/report.h"
#include "common/solver_export.h"
#include "io/csv.h"
#include "io/vtk/export/formats.h"
#include "results/cell_fields.h"
#include "results/surface.h"

using namespace knmesh;

namespace {

constexpr std::array<std::string_view, 3> kViewNames{"cells", "reasons", "surface"};

std::vector<Field> cell_fields(const Reader& file, bool csv, bool statistics, bool reasons) {
  std::vector<Field> fields;
  for (const std::string& name : file.field_names()) {
    if (csv && !statistics &&
        (name.starts_with("mean_") || name.starts_with("rms_") || name == "reynolds_stress"))
      continue;
    fields.push_back(file.field(name));
    if (name == "pressure" && !file.has_field("density")) fields.push_back(lattice_density(file));
  }
  if (!csv || fields.empty()) fields.push_back(level_field(file.mesh()));
  if (reasons || (!csv && file.has_reasons())) fields.push_back(file.reasons());
  return fields;
}

std::string_view row_label(SeriesKind view) {
  if (view == SeriesKind::kHistory) return "sensor";
  if (view == SeriesKind::kPorts) return "port";
  return view == SeriesKind::kForces || view == SeriesKind::kTorques ? "body" : "probe";
}

struct Request {
  std::filesystem::path output;
  std::string show;
  bool statistics = false;
  std::string average;
  std::optional<double> resolution;
  std::string format;
  std::optional<Index> block_size;
  std::string origin;

  [[nodiscard]] std::string extension() const { return lower_case(output.extension().string()); }
};

void export_surface(const Tool& tool, const Reader& file, const Request& request, Report& report) {
  const bool csv = request.extension() == ".csv";
  if (!csv && request.extension() != ".vtp")
    throw InputError("--show surface writes a .vtp or a .csv, not {}", request.output.string());
  if (!request.show.empty() && request.show != "surface")
    throw InputError("a .vtp holds the bodies' surface, so it takes no --show {}", request.show);
  const SurfaceResults results = read_surface_results(
      file, /*last=*/true, csv ? request.statistics : file.has_field("mean_velocity"), Walls::kAll);
  tool.warn(check_wall_values(results.unresolved));
  if (csv) {
    write_csv(request.output, "body", surface_tables(file.setup(), results));
  } else {
    write_vtp(request.output, file.setup().domain(), results.wall, results.fields);
  }
  report.set("cells", Index{std::ssize(results.wall.pieces)});
}

void export_values(const Reader& file, const Request& request, Report& report) {
  const std::string extension = request.extension();
  const std::filesystem::path& output = request.output;
  const bool csv = extension == ".csv";
  const ViewChoice view(request.show.empty() ? "cells" : request.show, kViewNames);
  const bool reasons = !view.series && kViewNames[view.own_view] == "reasons";
  if (view.series) {
    if (!csv)
      throw InputError("--show {} writes a table; end {} in .csv", request.show, output.string());
    return write_csv(output, row_label(*view.series),
                     read_series(file, *view.series, request.statistics));
  }
  if (extension == ".pvd") {
    if (reasons || request.statistics)
      throw InputError("a .pvd holds only levels; end {} in .vtu", output.string());
    return report.set("frames", write_mesh_series(output, file));
  }
  const Mesh& mesh = file.mesh();
  std::optional<HomogeneousGroups> groups;
  if (!request.average.empty()) groups.emplace(mesh, parse_axes(request.average, file.setup()));
  const std::vector<Field> fields = groups ? averaged_statistics(file, *groups)
                                           : cell_fields(file, csv, request.statistics, reasons);
  Index cells = mesh.cells();
  if (csv && groups) {
    write_csv(output, mesh, fields, *groups);
    cells = std::ssize(groups->representatives());
  } else if (csv) {
    write_csv(output, mesh, fields);
  } else if (extension == ".vtu") {
    write_vtu(output, mesh, fields);
  } else if (extension == ".vthb") {
    report.set("boxes", write_vthb(output, mesh, fields));
  } else {
    const Grid grid = request.resolution
                          ? make_grid(file.setup(), *request.resolution, "--resolution")
                          : mesh.grid(mesh.finest_used_level());
    write_vti(output, grid, mesh, fields);
    cells = std::llround(grid.cell_count());
  }
  report.set("cells", cells);
}

/// A table's header is the same with and without units, so that one script reads both.
void report_units(const Reader& file, const Request& request, Report& report) {
  if (!file.setup().has_units) return;
  std::string names = fmt::format("x,{}", fmt::join(file.field_names(), ","));
  if (request.extension() == ".vtp") names = "x,pressure,wall_shear_stress";
  if (request.extension() == ".csv") std::getline(std::ifstream(request.output), names);
  if (!request.format.empty()) names = "x";
  std::map<std::string, std::string> units;
  std::vector<std::string> labels;
  for (const std::string_view name : split(names, ',')) {
    const Quantity quantity = quantity_of_column(std::string(name));
    if (quantity == Quantity::kNumber) continue;
    units.emplace(name, file.setup().units().of(quantity));
    labels.push_back(file.setup().units().label(name, quantity));
  }
  report.set("units", units);
  report.say(fmt::format("units: {}", fmt::join(labels, ", ")));
}

void check(const Request& request) {
  constexpr std::array<std::string_view, 6> kExtensions{".vtu", ".vthb", ".vti",
                                                        ".pvd", ".vtp",  ".csv"};
  if (request.format.empty() && std::ranges::count(kExtensions, request.extension()) == 0) {
    throw InputError(
        "cannot tell a format from {}; end it in .vtu or .csv, or in .vthb, .vti, .pvd or .vtp, "
        "or give --format",
        request.output.string());
  }
  if (request.format.empty() && request.block_size) throw InputError("--block-size needs --format");
  if (request.resolution && request.extension() != ".vti")
    throw InputError("--resolution is for a .vti file");
  if (!request.average.empty() &&
      (!request.format.empty() || (!request.show.empty() && request.show != "cells") ||
       request.extension() == ".vtp" || request.extension() == ".pvd"))
    throw InputError(
        "--average is for the values of the cells, in a .csv, .vtu, .vthb or .vti file");
  if (!request.format.empty() &&
      (!request.show.empty() || request.statistics || request.resolution))
    throw InputError(
        "--format writes a mesh alone, so it takes no --show, --statistics or --resolution");
}

}  // namespace

int main(int argc, char** argv) {
  Tool tool(
      "knmesh-export",
      "Write the mesh and the fields of any knmesh file, in the case's units.\n"
      "For ParaView, .vtu holds the leaf cells, .vthb the levels, .vti a uniform grid, .pvd the\n"
      "meshes of an adaptive run, and .vtp the pressure, wall shear stress and y+ on the bodies.\n"
      "A .csv file has a row for each cell, or the table that --show names.\n"
      "With --format, write the mesh for another solver and print the settings that it needs.",
      "knmesh-export refined.h5 -o flow.vtu");
  std::filesystem::path path;
  Request request;
  tool.input("file", path, "Any knmesh file");
  tool.output(
      request.output,
      "The file to write (.vtu, .vthb, .vti, .pvd, .vtp or .csv), or any name with --format");
  tool.output_is_folder_if([&] { return writes_folder(request.format); });
  tool.option(
      "--show", request.show, "TABLE",
      "cells (the default), reasons, surface, forces, torques, ports, probes, lines or history");
  tool.flag("--statistics", request.statistics,
            "Add time averages and rms values to cells or a surface; use the averages for lines");
  tool.option("--average", request.average, "AXES", kAverageHelp);
  tool.option("--resolution", request.resolution,
              "Cells per flow.length in a .vti file (default: those of the finest level)");
  tool.option("--format", request.format, "SOLVER",
              "palabos, walberla, amrex, snappyhexmesh (writes a case folder) or seeder");
  tool.option("--block-size", request.block_size,
              "Cells along a block of Palabos, waLBerla or AMReX (default: the size that gives the "
              "fewest cells)");
  tool.option("--origin", request.origin, "X,Y[,Z]",
              "Where to put the domain's low corner (default: where the imported data had it, or "
              "else domain.origin)");

  return tool.run(argc, argv, [&] {
    check(request);
    Reader file(path);
    Overrides overrides = tool.overrides();
    if (!request.origin.empty()) {
      overrides.push_back(export_origin_at(parse_point("--origin", request.origin, file.setup()),
                                           file.setup().dimension));
    }
    file.relabel(overrides);
    file.move_to_export_origin();
    if (request.statistics && !file.has_field("mean_velocity"))
      throw InputError("{} has no time averages; run it with time.average_from", path.string());
    Report report;
    if (!request.format.empty()) {
      export_for_solver(tool, file, request.format, request.output, request.block_size, report);
    } else if (request.show == "surface" || request.extension() == ".vtp") {
      export_surface(tool, file, request, report);
    } else {
      export_values(file, request, report);
    }
    report_units(file, request, report);
    report.print(tool, request.output);
    return kDone;
  });
}
