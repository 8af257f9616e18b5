#include "geometry/duct_axis.h"

namespace knmesh {
namespace {

/// Unit normals, into the fluid, of the wall just beyond the rim of a section.
std::vector<Vec> normals_beyond_rim(const CrossSection& section, const Solid& solid, double width) {
  const double depth = 0.2 * width;
  std::vector<Vec> normals;
  const std::size_t stride = section.samples().size() / 2000 + 1;
  for (std::size_t k = 0; k < section.samples().size(); k += stride) {
    const Vec& point = section.samples()[k].point;
    if (section.distance_to_rim(point) > depth / 2) continue;
    const SurfacePoint wall = solid.nearest(point + depth * section.normal());
    if (section.shape().is_near(wall.point, 0.05 * depth)) continue;
    const bool faces_solid = solid.contains(wall.point + 1e-3 * width * wall.normal);
    normals.push_back((faces_solid ? -1.0 : 1.0) * wall.normal);
  }
  return normals;
}

}  // namespace

// With the axis written as N + a e0 + b e1, its products with the normals are fitted to a constant.
Vec duct_axis(const CrossSection& section, const Solid& solid, int dimension) {
  // The tangent of 2 degrees, which the facets of a wall can feign, and the sine of 20 degrees,
  // from which a wall is more like the side of a tank than a duct.
  constexpr double kLeastSlant = 0.035;
  constexpr double kMostFlare = 0.35;
  // The rms misfit, and the least spread of the normals that fixes the axis. A circle's is 0.25.
  constexpr double kMostMisfit = 0.2;
  constexpr double kLeastSpread = 0.01;
  const Vec& normal = section.normal();
  if (!section.is_flat()) return normal;
  const std::vector<Vec> walls =
      normals_beyond_rim(section, solid, equivalent_diameter(section.area(), dimension));
  if (walls.empty()) return normal;
  const Vec first =
      normalised(cross(normal, std::abs(normal[2]) < 0.7 ? Vec{0, 0, 1} : Vec{1, 0, 0}));
  const Vec second = cross(normal, first);
  const double share = 1 / static_cast<double>(walls.size());
  Vec mean{};
  for (const Vec& wall : walls) mean = mean + share * wall;
  const auto covariance = [&](const Vec& a, const Vec& b) {
    double sum = 0;
    for (const Vec& wall : walls) sum += share * dot(wall - mean, a) * dot(wall - mean, b);
    return sum;
  };
  const double aa = covariance(first, first);
  const double ab = covariance(first, second);
  const double bb = dimension == 2 ? 1 : covariance(second, second);
  const double spread = aa * bb - ab * ab;
  if (spread < kLeastSpread) return normal;
  const double an = covariance(first, normal);
  const double bn = covariance(second, normal);
  const Vec slant = (ab * bn - bb * an) / spread * first + (ab * an - aa * bn) / spread * second;
  const Vec axis = normalised(normal + slant);
  const bool is_clear = norm(slant) > kLeastSlant && std::abs(dot(mean, axis)) < kMostFlare &&
                        covariance(axis, axis) < square(kMostMisfit);
  return is_clear ? axis : normal;
}

}  // namespace knmesh
