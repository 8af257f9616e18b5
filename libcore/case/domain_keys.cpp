#include "case/domain_keys.h"

#include <fmt/format.h>

namespace knmesh {

void read_domain(const Section& domain, Case& setup) {
  domain.allow({"origin", "export_origin", "size", "resolution", "fluid_at"});
  const std::vector<double> size = domain.positives("size");
  if (size.size() != 2 && size.size() != 3) domain.reject("size", "must have two or three entries");
  setup.dimension = static_cast<int>(size.size());
  std::copy(size.begin(), size.end(), setup.size.begin());
  setup.origin = domain.vector("origin", setup.dimension).value_or(Vec{});
  if (norm(setup.origin) > 1e9 * std::ranges::min(size))
    domain.reject("origin",
                  "is so large compared with domain.size that double precision cannot resolve the "
                  "cell positions");
  setup.export_origin = domain.vector("export_origin", setup.dimension);
  domain.require("resolution");
  setup.resolution = *domain.positive("resolution");
  if (domain.has("fluid_at")) setup.fluid_at = read_point(domain, "fluid_at", setup);
}

Vec read_point(const Section& section, std::string_view key, const Case& setup) {
  section.require(key);
  Vec point = *section.vector(key, setup.dimension) - setup.origin;
  const Bounds box = setup.domain().box;
  // Taking the origin away may round a point on a face to just beyond it.
  if (box.squared_distance(point) > square(1e-15 * (norm(setup.origin) + norm(setup.size)))) {
    section.reject(key, fmt::format("{} is outside the domain, which extends {}",
                                    setup.place(point), setup.place(box)));
  }
  for (int axis = 0; axis < 3; ++axis) point[axis] = std::clamp(point[axis], 0.0, setup.size[axis]);
  return point;
}

}  // namespace knmesh
