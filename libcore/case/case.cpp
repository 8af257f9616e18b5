#include "case/case.h"

#include <fmt/core.h>

namespace knmesh {

std::string describe(const Model& model) {
  return fmt::format(
      "{} {}{} in {}", name_of(model.lattice, kLatticeNames),
      name_of(model.collision, kCollisionNames),
      model.smagorinsky > 0 ? fmt::format(" with Smagorinsky {:g}", model.smagorinsky) : "",
      name_of(model.precision, kPrecisionNames));
}

}  // namespace knmesh
