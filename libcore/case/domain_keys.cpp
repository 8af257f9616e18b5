#include "case/domain_keys.h"

#include <fmt/core.h>

namespace knmesh {

void read_domain(const Section& domain, Case& flow) {
  domain.allow({"origin", "size", "resolution", "fluid_at"});
  const std::vector<double> size = domain.positives("size");
  if (size.size() != 2 && size.size() != 3) domain.reject("size", "must have two or three entries");
  flow.dimension = static_cast<int>(size.size());
  std::copy(size.begin(), size.end(), flow.size.begin());
  flow.origin = domain.vector("origin", flow.dimension).value_or(Vec{});
  if (norm(flow.origin) > 1e9 * std::ranges::min(size))
    domain.reject("origin", "is so far away that double precision cannot place the cells");
  domain.require("resolution");
  flow.resolution = *domain.positive("resolution");
  if (domain.has("fluid_at")) flow.fluid_at = read_point(domain, "fluid_at", flow);
}

Vec read_point(const Section& section, std::string_view key, const Case& flow) {
  section.require(key);
  Vec point = *section.vector(key, flow.dimension) - flow.origin;
  const Bounds box = flow.domain().box;
  // Taking the origin away may round a point on a face to just beyond it.
  if (box.squared_distance(point) > square(1e-15 * (norm(flow.origin) + norm(flow.size)))) {
    section.reject(key, fmt::format("{} is outside the domain, which runs {}", flow.place(point),
                                    flow.place(box)));
  }
  for (int axis = 0; axis < 3; ++axis) point[axis] = std::clamp(point[axis], 0.0, flow.size[axis]);
  return point;
}

}  // namespace knmesh
