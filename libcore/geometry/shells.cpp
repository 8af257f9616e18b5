#include "geometry/shells.h"

#include <unordered_map>

#include "geometry/box_tree.h"

namespace knmesh {
namespace {

struct ShellExtent {
  Bounds box;
  Vec apex{};
  double volume = 0;
  /// By `Facing`.
  std::array<double, 3> areas{};
  bool open = false;

  [[nodiscard]] Bounds bounds() const { return box; }

  /// 1 if the file has it facing out, -1 if in, and 0 if its triangles are far from agreeing.
  [[nodiscard]] int sense() const {
    const double share = (areas[0] - areas[1]) / (areas[0] + areas[1] + areas[2]);
    if (std::abs(share) < 0.5 || std::abs(volume) <= 1e-9 * std::pow(norm(box.extent()), 3))
      return 0;
    return (share > 0) == (volume > 0) ? 1 : -1;
  }
};

/// The inner wall of a pipe whose ends are missing reaches as far as the outer one.
bool is_cavity(const ShellExtent& inner, const BoxTree<ShellExtent>& all) {
  const double size = norm(inner.box.extent());
  const Bounds needed = inner.box.grown(inner.open ? -1e-6 * size : 1e-12 * size);
  return inner.sense() != 0 && !all.for_each_near(inner.box, [&](const ShellExtent& outer) {
    return outer.sense() != -inner.sense() || !outer.box.holds(needed) ||
           (inner.open && std::abs(outer.volume) <= std::abs(inner.volume));
  });
}

void drop_unused_vertices(Surface& surface) {
  std::vector<Vec> vertices;
  std::vector<int> numbers(surface.vertices.size(), -1);
  for (Surface::Facet& facet : surface.facets) {
    for (int& corner : facet.corners) {
      if (numbers[corner] < 0) {
        numbers[corner] = static_cast<int>(vertices.size());
        vertices.push_back(surface.vertices[corner]);
      }
      corner = numbers[corner];
    }
  }
  surface.vertices = std::move(vertices);
}

}  // namespace

void finish_shells(std::span<const Facing> facings, Surface& surface) {
  std::vector<ShellExtent> shells;
  std::unordered_map<int, int> numbers;
  for (std::size_t k = 0; k < surface.facets.size(); ++k) {
    Surface::Facet& facet = surface.facets[k];
    const Triangle triangle = surface.triangle(facet);
    const auto [entry, is_new] = numbers.try_emplace(facet.shell, shells.size());
    if (is_new) shells.push_back({{}, triangle[0]});
    ShellExtent& shell = shells[facet.shell = entry->second];
    shell.box.add(bounds_of(triangle));
    shell.volume += cone_volume(triangle, shell.apex);
    shell.open = shell.open || facet.patch < Surface::kCrack;
    if (!facet.is_cap()) shell.areas[static_cast<int>(facings[k])] += norm(vector_area(triangle));
  }

  const BoxTree<ShellExtent> tree(shells);
  std::vector<int> signs;
  signs.reserve(shells.size());
  for (const ShellExtent& shell : shells) signs.push_back(is_cavity(shell, tree) ? -1 : 1);
  for (std::size_t k = 0; k < surface.facets.size(); ++k) {
    Surface::Facet& facet = surface.facets[k];
    const ShellExtent& shell = shells[facet.shell];
    const Facing fewer = shell.areas[1] <= shell.areas[0] ? Facing::kFlipped : Facing::kAsGiven;
    if (!facet.is_cap() && facings[k] == fewer) ++surface.repairs.flipped;
    if (shell.volume < 0) std::swap(facet.corners[1], facet.corners[2]);
    facet.shell = (facet.shell + 1) * signs[facet.shell];
  }
  drop_unused_vertices(surface);
}

}  // namespace knmesh
