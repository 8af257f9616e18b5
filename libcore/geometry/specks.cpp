#include "geometry/specks.h"

#include <map>
#include <set>

namespace knmesh {
namespace {

std::set<int> speck_shells(const Surface& surface) {
  constexpr double kMostArea = 1e-3;
  struct Measures {
    double area = 0;
    Bounds bounds;
  };
  std::map<int, Measures> shells;
  double total = 0;
  for (const Surface::Facet& facet : surface.facets) {
    const Triangle triangle = surface.triangle(facet);
    const double area = facet.is_cap() ? 0 : norm(vector_area(triangle));
    shells[facet.shell].area += area;
    shells[facet.shell].bounds.add(bounds_of(triangle));
    total += area;
  }
  Bounds rest;
  for (const auto& [number, shell] : shells) {
    if (shell.area > kMostArea * total) rest.add(shell.bounds);
  }
  if (rest.low[0] > rest.high[0]) return {};
  // A small piece that nearly touches the rest, such as an aerial, belongs to it.
  rest = rest.grown(0.01 * norm(rest.extent()));
  std::set<int> specks;
  double dropped = 0;
  for (const auto& [number, shell] : shells) {
    if (shell.bounds.meets(rest)) continue;
    specks.insert(number);
    dropped += shell.area;
  }
  return dropped <= kMostArea * total ? specks : std::set<int>();
}

}  // namespace

std::shared_ptr<const Surface> without_specks(const std::shared_ptr<const Surface>& surface) {
  const std::set<int> specks = speck_shells(*surface);
  if (specks.empty()) return surface;
  const auto result = std::make_shared<Surface>(*surface);
  result->repairs.specks = static_cast<int>(specks.size());
  std::erase_if(result->facets,
                [&](const Surface::Facet& facet) { return specks.contains(facet.shell); });
  result->vertices.clear();
  std::vector<int> numbers(surface->vertices.size(), -1);
  for (Surface::Facet& facet : result->facets) {
    for (int& corner : facet.corners) {
      if (numbers[corner] < 0) {
        numbers[corner] = static_cast<int>(result->vertices.size());
        result->vertices.push_back(surface->vertices[corner]);
      }
      corner = numbers[corner];
    }
  }
  return result;
}

}  // namespace knmesh
