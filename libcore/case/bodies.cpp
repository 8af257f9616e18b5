#include "case/bodies.h"

namespace knmesh {
namespace {

std::vector<int> each_once(std::vector<int> numbers) {
  std::ranges::sort(numbers);
  numbers.erase(std::unique(numbers.begin(), numbers.end()), numbers.end());
  return numbers;
}

}  // namespace

Bodies::Bodies(std::vector<Body> bodies) : bodies_(std::move(bodies)) {
  std::vector<Copy> copies;
  for (int body = 0; body < std::ssize(bodies_); ++body) {
    for (const Bounds& box : bodies_[body].solid.boxes()) copies.push_back({box, body});
    if (bodies_[body].solid.fluid_inside()) vessels_.push_back(body);
  }
  tree_ = BoxTree(copies);
}

std::vector<int> Bodies::that_may_meet(const Bounds& box) const {
  std::vector<int> numbers;
  tree_.for_each_near(box, [&](const Copy& copy) {
    if (copy.box.meets(box)) numbers.push_back(copy.body);
    return true;
  });
  return each_once(std::move(numbers));
}

std::vector<int> Bodies::that_may_fill(const Bounds& box) const {
  std::vector<int> numbers = that_may_meet(box);
  numbers.insert(numbers.end(), vessels_.begin(), vessels_.end());
  return each_once(std::move(numbers));
}

double Bodies::distance(const Vec& point, const Interval& range) const {
  double least = range.high;
  const auto to_box = [&](const Bounds& box) { return std::sqrt(box.squared_distance(point)); };
  return tree_.minimise(range, to_box, [&](const Copy& copy) {
    if (to_box(copy.box) < least)
      least = bodies_[copy.body].solid.distance(point, {range.low, least});
    return least;
  });
}

bool Bodies::is_near(const Vec& point, double reach) const {
  const double beyond = reach * (1 + 1e-12);
  return distance(point, {reach, beyond}) < beyond;
}

int Bodies::nearest(const Vec& point) const {
  if (bodies_.size() == 1) return 0;
  const double least = distance(point, {0, kInfinity});
  for (const int body : that_may_meet(Bounds{point, point}.grown(least))) {
    if (bodies_[body].solid.distance(point, {0, kInfinity}) <= least) return body;
  }
  return 0;
}

bool Bodies::separate(const Vec& from, const Vec& step) const {
  const Bounds box = bounds_of(std::array{from, from + step});
  return !tree_.for_each_near(box, [&](const Copy& copy) {
    return !copy.box.meets(box) || !bodies_[copy.body].solid.separates(from, step);
  });
}

Warnings doubts_about_bodies(const Bodies& bodies) {
  Warnings warnings;
  for (const Body& body : bodies) {
    for (const std::string& doubt : body.findings.doubts)
      warn(warnings, {WarningCode::kSurfaceInDoubt, "the body '{}' {}", body.name, doubt});
  }
  return warnings;
}

}  // namespace knmesh
