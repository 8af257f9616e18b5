#include "io/vtk/import/resample.h"

#include "base/error.h"
#include "case/grids.h"
#include "io/vtk/import/mosaic.h"
#include "io/vtk/import/probe.h"
#include "io/vtk/import/source.h"

namespace knmesh {
namespace {

Mosaic::Fields choose_fields(vtkDataSet& piece, int dimension, const ImportOptions& options,
                             const std::string& file) {
  const VtkFields all(piece, file);
  Mosaic::Fields fields;
  if (!options.field.empty()) {
    fields.velocity = all.named_velocity(options.field, dimension);
  } else {
    fields.velocity = options.sensor_field.empty() ? all.likely_velocity(dimension)
                                                   : all.plain_velocity(dimension);
  }
  if (!options.sensor_field.empty()) fields.sensor = all.named(options.sensor_field);
  return fields;
}

ForeignFlow sample(const Pieces& pieces, const Case& setup, const ImportOptions& options,
                   const std::string& file) {
  std::vector<Mosaic::Fields> fields;
  std::vector<Bounds> boxes;
  Bounds whole;
  for (const auto& piece : pieces) {
    fields.push_back(choose_fields(*piece, setup.dimension, options, file));
    whole.add(boxes.emplace_back(owned_bounds(*piece)));
  }
  if (whole.low[0] > whole.high[0]) throw InputError("{} holds only ghost cells", file);
  Mosaic mosaic(make_grid(setup, setup.resolution), Placement(whole, setup, options, file),
                !options.sensor_field.empty());
  for (std::size_t k = 0; k < pieces.size(); ++k) mosaic.add(*pieces[k], boxes[k], fields[k]);
  return std::move(mosaic).finish();
}

double default_start(const VtkSource& source, const Case& setup) {
  const std::vector<double>& times = source.times();
  // Time 0 holds the initial conditions, which are not a result.
  const double first = times[times.size() > 1 && times[0] == 0 ? 1 : 0];
  if (!source.is_openfoam()) return first;
  if (times.back() == 0) {
    throw InputError(
        "the OpenFOAM case has only time 0, which is its initial condition; solve it first, or "
        "give "
        "--from-time 0 if that folder holds a result");
  }
  return std::max(times.back() - setup.time.average * setup.time_unit() * (1 - 1e-9), first);
}

}  // namespace

Warnings resample(const std::filesystem::path& path, const Case& setup,
                  const ImportOptions& options, const std::function<void(ForeignFlow)>& take) {
  std::vector<std::string> wanted{options.field.empty() ? "U" : options.field};
  if (!options.sensor_field.empty()) wanted.push_back(options.sensor_field);
  const VtkSource source(path, wanted);
  const std::vector<double>& times = source.times();
  const double first = options.from_time ? *options.from_time : default_start(source, setup);
  if (first > times.back())
    throw InputError("--from-time {:g}: {} ends at {:g}", first, path.string(), times.back());
  for (std::size_t k = 0; k < times.size(); ++k) {
    if (times[k] < first) continue;
    ForeignFlow instant = sample(source.read(k), setup, options, path.string());
    instant.time = times[k];
    take(std::move(instant));
  }
  return source.warnings();
}

}  // namespace knmesh
