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

}  // namespace knmesh
