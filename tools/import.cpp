#include <cmath>

#include "base/error.h"
#include "base/memory.h"
#include "base/text.h"
#include "common/report.h"
#include "io/atomic_file.h"
#include "io/parts/part_file.h"
#include "io/populations.h"
#include "io/vtk/resample.h"
#include "io/writer.h"
#include "mesh/voxels.h"
#include "sensor/sensors.h"

using namespace knmesh;

namespace {

/// The means of the instants that have been put into a solver.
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

Vec point_of(const std::string& text, int dimension) {
  const std::vector<std::string_view> parts = split(text, ',');
  Vec point{};
  for (std::size_t k = 0; k < std::min<std::size_t>(parts.size(), 3); ++k)
    point[k] = parse_number(trimmed(parts[k])).value_or(NAN);
  if (std::ssize(parts) < dimension || parts.size() > 3 || std::isnan(norm(point)))
    throw InputError("--origin {}: expected {} numbers with commas between", text, dimension);
  return point;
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

}  // namespace

int main(int argc, char** argv) {
  Tool tool("knmesh-import",
            "Work out the four sensors from another solver's flow, on the case's uniform grid.\n"
            "It reads a velocity from .vti, .vtu, .vtk, a .pvd series or an OpenFOAM case, in the\n"
            "case's units, or raw populations from .h5. What lies outside its fluid is solid.",
            "knmesh-import flow.vtu --case case.toml -o sensors.h5");
  std::filesystem::path path;
  std::filesystem::path case_path;
  std::filesystem::path output;
  ImportOptions options;
  std::string origin;
  tool.input("flow", path, "The flow, or - to read its path from standard input");
  tool.input("--case", case_path, "The case: its domain, grid, scales and walls (required)");
  tool.output(output, "The sensors to write (.h5)");
  tool.option("--field", options.field, "NAME",
              "The velocity (default: velocity, U, or the only vector)");
  tool.option("--sensor-field", options.sensor_field, "NAME",
              "A field whose size knmesh-map is to take as the sensor");
  tool.option("--origin", origin, "X,Y[,Z]", "Where the domain's low corner lies in the data");
  tool.option(
      "--from-time", options.from_time,
      "The first instant to average (default: all of a .pvd, OpenFOAM's last time.average)");

  return tool.run(argc, argv, [&] {
    if (case_path.empty()) throw InputError("--case is required (see --help)");
    Overrides overrides = tool.overrides();
    if (!options.sensor_field.empty()) overrides.insert(overrides.begin(), "mesh.sensor=user");
    const Case setup = load_case(tool, case_path, overrides, output);
    if (!origin.empty()) options.origin = point_of(origin, setup.dimension);
    const Grid grid = make_grid(setup, setup.resolution);
    require_memory(grid.cell_count() *
                       (population_count(setup.model.lattice) * bytes_of(setup.model.precision) +
                        2 * SensorAverage::bytes_per_cell(setup)),
                   "this import");

    std::optional<Sensing> found;
    RunSummary summary;
    if (std::filesystem::is_regular_file(path) && hdf5::File::is_hdf5(path)) {
      if (!(options.field + options.sensor_field + origin).empty() || options.from_time)
        throw InputError(
            "raw populations take none of --field, --sensor-field, --origin and --from-time");
      PopulationFile file(path, grid);
      found.emplace(with_solid(setup, file.solids()));
      for (Index k = 0; k < file.instants(); ++k) {
        set_populations(found->solver, file.instant(k), file.solids());
        found->sample();
      }
    } else {
      resample(path, setup, options, [&](const ForeignFlow& instant) {
        if (!found) found.emplace(with_solid(setup, cells_without(instant.velocity, grid)));
        set_velocity(found->solver, instant.velocity);
        found->sample(instant.sensor);
        summary.time = std::max(instant.time / setup.time_unit(), 0.0);
      });
    }

    const Solver& solver = found->solver;
    summary.samples = found->sensors.samples();
    Writer file(output, FileKind::kSensors, solver, tool.history());
    file.add_run(solver, summary);
    for (const Field& mean : found->sensors.means()) file.add(mean);
    if (found->own) file.add(*found->own);
    file.commit();
    Report report;
    report.add_mesh(solver.setup(), solver.mesh());
    report.say(
        fmt::format("means of {} instant{}", summary.samples, summary.samples == 1 ? "" : "s"));
    report.set("samples", summary.samples);
    report.print(tool, output);
    return kDone;
  });
}
