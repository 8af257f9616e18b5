#include "mesh/field.h"

#include "base/parallel.h"

namespace knmesh {

Field evaluated(const LazyField& field, Index leaves) {
  Field result{field.name, field.components, std::vector<double>(leaves * field.components)};
  parallel_chunks(leaves, [&](Index begin, Index end) {
    field.fill(begin, end, &result.values[begin * field.components]);
  });
  return result;
}

Field level_field(const Mesh& mesh) {
  Field field{"level", 1, {}};
  for (int level = 0; level < mesh.levels(); ++level)
    field.values.resize(mesh.first_leaf(level + 1), level);
  return field;
}

}  // namespace knmesh
