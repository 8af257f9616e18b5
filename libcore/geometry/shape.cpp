#include "geometry/shape.h"

#include <numbers>

namespace knmesh {

void Shape::add_hits(const SegmentFan& fan, std::vector<SegmentFan::Hit>& hits) const {
  const double reach = 1.001 * std::numbers::sqrt3 * fan.spacing();
  const Bounds starts = bounds_of(fan.points());
  if (!is_near(starts.middle(), reach + norm(starts.extent()) / 2)) return;
  for (int point = 0; point < std::ssize(fan.points()); ++point) {
    const Vec& from = fan.points()[point];
    if (!is_near(from, reach)) continue;
    for (int k = 0; k < std::ssize(fan.steps()); ++k) {
      const Vec& step = fan.steps()[k];
      const double first = first_hit(from, step, Parts::kAll);
      if (first > 1) continue;
      const double last = 1 - first_hit(from + step, -1 * step, Parts::kAll);
      hits.insert(hits.end(), {{point, k, first}, {point, k, std::max(first, last)}});
    }
  }
}

Pose::Pose(const Vec& degrees, const Vec& position) : position_(position) {
  for (int about = 0; about < 3; ++about) {
    const double angle = std::fmod(degrees[about], 360) * std::numbers::pi / 180;
    // Quarter turns are exact, so that faces along the axes stay so.
    const auto exact = [](double value) { return std::abs(value) < 1e-14 ? 0 : value; };
    const double cosine = exact(std::cos(angle));
    const double sine = exact(std::sin(angle));
    for (Vec& axis : axes_) {
      double& first = axis[(about + 1) % 3];
      double& second = axis[(about + 2) % 3];
      const double turned = cosine * first - sine * second;
      second = sine * first + cosine * second;
      first = turned;
    }
  }
}

}  // namespace knmesh
