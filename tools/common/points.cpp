#include "common/points.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>
#include <span>

#include "base/algebra.h"
#include "base/error.h"
#include "base/text.h"

namespace knmesh {

Vec parse_point(const std::string& flag, const std::string& text, int dimension) {
  const std::vector<std::string_view> parts = split(text, ',');
  Vec point{};
  for (std::size_t k = 0; k < std::min<std::size_t>(parts.size(), 3); ++k)
    point[k] = parse_number(trimmed(parts[k])).value_or(NAN);
  if (std::ssize(parts) < dimension || parts.size() > 3 || std::isnan(norm(point)))
    throw InputError("{} {}: expected {} numbers with commas between", flag, text, dimension);
  return point;
}

std::string export_origin_at(const Vec& point, int dimension) {
  return fmt::format("domain.export_origin=[{}]",
                     fmt::join(std::span(point).first(dimension), ", "));
}

}  // namespace knmesh
