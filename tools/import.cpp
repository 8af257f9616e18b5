#include <algorithm>

#include "base/error.h"
#include "base/memory.h"
#include "base/text.h"
#include "common/points.h"
#include "common/report.h"
#include "io/atomic_file.h"
#include "io/parts/part_file.h"
#include "io/populations.h"
#include "io/vtk/resample.h"
#include "io/writer.h"
#include "mesh/voxels.h"
#include "sensor/foreign.h"
#include "sensor/sensors.h"

using namespace knmesh;

namespace {

/// The time averages of the snapshots that have been put into a solver.
struct Sensing {
  explicit Sensing(const Case& setup) : solver(setup, uniform_mesh(setup)), sensors(solver) {}

  void sample(const std::optional<Field>& given = {}) {
    solver.check();
    sensors.sample();
    if (!given) return;
    const Field next = on_leaves(*given, solver.mesh());
    if (!own) own = next;
    for (std::size_t k = 0; k < next.values.size(); ++k)
      own->values[k] += (next.values[k] - own->values[k]) / static_cast<double>(sensors.samples());
  }

  Solver solver;
  SensorAverage sensors;
  std::optional<Field> own;
};

Vec parse_spacing(const std::string& text, int dimension) {
  const std::optional<double> all = parse_number(text);
  Vec spacing = all ? Vec{*all, *all, *all} : parse_point("--spacing", text, dimension);
  if (dimension == 2 && spacing[2] == 0) spacing[2] = spacing[0];
  if (std::ranges::min(spacing) <= 0)
    throw InputError("--spacing {}: the size of a cell must be positive", text);
  return spacing;
}

Case load_case(const Tool& tool, const std::filesystem::path& path, const Overrides& overrides,
               const std::filesystem::path& output) {
  Case setup = read_case(path, overrides, [&](const std::vector<std::filesystem::path>& files) {
    check_output(output, files);
    return read_part(files);
  });
  if (setup.model.fluid() != Fluid::kIncompressible) {
    throw InputError(
        "only an incompressible case can be imported into; for any other flow, give its domain "
        "in such a case and its own sensor with --sensor-field");
  }
  note_repairs(tool, setup);
  for (const Warning& doubt : doubts_about_bodies(setup.bodies)) tool.warn(doubt);
  return setup;
}

/// The case with the place of its domain in the data, so that exports go back there.
Case placed_in_data(const Case& setup, const std::optional<Vec>& origin) {
  if (!origin) return setup;
  return parse_case(setup.text, setup.name, {export_origin_at(*origin, setup.dimension)},
                    [&](int body, const std::vector<std::string>& /*files*/) {
                      return setup.bodies[body].surface;
                    });
}

void note_origin(const Tool& tool, const Case& setup, const Vec& origin) {
  tool.note(fmt::format(
      "the domain begins at {} in the data, and knmesh-export will use the data's coordinates. The "
      "other tools use the case's, which begin at {}; set domain.origin to make them the same",
      format_point(origin, setup.dimension, norm(setup.size)), setup.place(Vec{})));
}

/// Samples each snapshot of a velocity field, and returns the first and the last time.
std::pair<double, double> sense_velocity(const Tool& tool, const std::filesystem::path& path,
                                         const Case& setup, const ImportOptions& options,
                                         std::optional<Sensing>& found) {
  double first_time = 0;
  ForeignFlow last;
  Warnings warnings = resample(path, setup, options, [&](ForeignFlow instant) {
    if (!found) {
      first_time = instant.time;
      found.emplace(
          with_solid(placed_in_data(setup, instant.moved_origin),
                     cells_without(instant.velocity, make_grid(setup, setup.resolution))));
    }
    set_velocity(found->solver, instant.velocity);
    found->sample(instant.sensor);
    last = std::move(instant);
  });
  if (last.moved_origin) note_origin(tool, setup, *last.moved_origin);
  if (!last.sensor) append(warnings, doubts_about_velocity(setup, last.velocity));
  for (const Warning& warning : warnings) tool.warn(warning);
  return {first_time, last.time};
}

void write(const Tool& tool, const std::filesystem::path& output, const Sensing& found,
           RunSummary summary) {
  const Solver& solver = found.solver;
  summary.samples = found.sensors.samples();
  Writer file(output, FileKind::kSensors, solver, tool.history());
  file.add_run(solver, summary);
  for (const Field& mean : found.sensors.means()) file.add(mean);
  if (found.own) file.add(*found.own);
  file.commit();
  Report report;
  report.add_mesh(solver.setup(), solver.mesh());
  report.say(summary.samples == 1
                 ? "the sensors are those of 1 snapshot"
                 : fmt::format("the sensors are averaged over {} snapshots", summary.samples));
  report.set("samples", summary.samples);
  report.print(tool, output);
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
  tool.input("flow", path, "The flow, or - to read its path from standard input");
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
              "The first time to average (default: a whole series, or the last time.average of an "
              "OpenFOAM case)");

  return tool.run(argc, argv, [&] {
    if (case_path.empty()) throw InputError("--case is required (see --help)");
    Overrides overrides = tool.overrides();
    if (!options.sensor_field.empty()) overrides.insert(overrides.begin(), "mesh.sensor=user");
    const Case setup = load_case(tool, case_path, overrides, output);
    if (!origin.empty()) options.origin = parse_point("--origin", origin, setup.dimension);
    if (!spacing.empty()) options.spacing = parse_spacing(spacing, setup.dimension);
    const Grid grid = make_grid(setup, setup.resolution);
    require_memory(grid.cell_count() *
                       (population_count(setup.model.lattice) * bytes_of(setup.model.precision) +
                        2 * SensorAverage::bytes_per_cell(setup)),
                   "this import");

    std::optional<Sensing> found;
    RunSummary summary;
    if (std::filesystem::is_regular_file(path) && hdf5::File::is_hdf5(path)) {
      if (!(options.field + options.sensor_field + origin + spacing).empty() || options.from_time) {
        throw InputError(
            "raw populations take none of --field, --sensor-field, --origin, --spacing and "
            "--from-time");
      }
      PopulationFile file(path, grid);
      found.emplace(with_solid(setup, file.solids()));
      for (Index k = 0; k < file.instants(); ++k) {
        set_populations(found->solver, file.instant(k), file.solids());
        found->sample();
      }
    } else {
      const auto [first, last] = sense_velocity(tool, path, setup, options, found);
      if (first != 0 || last != 0) {
        tool.note(first == last ? fmt::format("read the data's time {:g}", last)
                                : fmt::format("read the data's times {:g} to {:g}", first, last));
      }
      summary.time = std::max(last / setup.time_unit(), 0.0);
    }
    if (found->solver.setup().bodies.size() > setup.bodies.size()) {
      tool.note(
          "the data has no fluid in some cells that the case's bodies do not cover, so those cells "
          "have become a body named 'outside'");
    }
    write(tool, output, *found, summary);
    return kDone;
  });
}
