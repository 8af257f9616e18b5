#include "results/cell_fields.h"

#include "results/time_series.h"
#include "timeseries/statistics.h"

namespace knmesh {

Field lattice_density(const Reader& run) {
  const Case& setup = run.setup();
  const double unit = LatticeUnits(setup, setup.length).pressure;
  const ReferencePressure reference = run.reference_pressure();
  Field field = run.field("pressure");
  field.name = "density";
  run.mesh().for_each_leaf(0, run.mesh().cells(), [&](const Mesh::Leaf& leaf) {
    double& value = field.values[leaf.index];
    value = setup.density * (1 + (value - reference(run.mesh().centre(leaf))) / unit);
  });
  return field;
}

double windkessel_level(const Reader& run, bool is_mean) {
  const Case& setup = run.setup();
  if (!setup.has_resistances()) return 0;
  const double end = run.summary().time * setup.time_unit();
  const double from = is_mean ? setup.time.average_from.value_or(0) * setup.time_unit() : end;
  const ReferencePressure reference = setup.mean_reference_pressure({std::min(from, end), end});
  const std::vector<Series> series = port_series(setup, run.records());
  double lowest = kInfinity;
  for (std::size_t k = 0; k < std::min(series.size(), setup.ports.size()); ++k) {
    const std::vector<double>& times = series[k].column("time");
    if (setup.ports[k].is_inlet || times.empty()) continue;
    const auto first = std::lower_bound(times.begin(), times.end() - 1, from / setup.time_unit());
    const double mean =
        mean_of(std::span(series[k].column("pressure")).subspan(first - times.begin()));
    lowest = std::min(lowest, mean - reference(setup.ports[k].section->centre()));
  }
  return std::isfinite(lowest) ? lowest : 0;
}

std::vector<Field> averaged_statistics(const Reader& run, const HomogeneousGroups& groups) {
  run.require_run();
  const int dimension = run.setup().dimension;
  const Index leaves = run.mesh().cells();
  const bool in_time = run.has_field("mean_velocity");
  const Field velocity = run.field(in_time ? "mean_velocity" : "velocity");
  Field products{"reynolds_stress", stress_size(dimension), {}};
  if (run.has_field(products.name)) {
    products = run.field(products.name);
  } else if (in_time) {
    products = run.field("rms_velocity");
    for (double& value : products.values) value *= value;
  } else {
    products.values.resize(leaves * products.components);
  }
  products = groups.covariances(std::move(products), velocity);

  std::vector<Field> fields{groups.mean(velocity),
                            {"rms_velocity", dimension, {}},
                            groups.mean(run.field(in_time ? "mean_pressure" : "pressure"))};
  fields[0].name = "mean_velocity";
  fields[2].name = "mean_pressure";
  for (Index leaf = 0; leaf < leaves; ++leaf) {
    for (int a = 0; a < dimension; ++a)
      fields[1].values.push_back(std::sqrt(std::max(products.at(leaf, a), 0.0)));
  }
  if (products.components > dimension) fields.push_back(std::move(products));
  return fields;
}

}  // namespace knmesh
