#include "results/cell_fields.h"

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
