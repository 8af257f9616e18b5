#include "settings/part_measures.h"

#include "base/error.h"
#include "base/text.h"
#include "case/body.h"
#include "geometry/shadow.h"
#include "settings/references.h"

namespace knmesh {
namespace {

/// The box around the vertices at one end of a part.
Bounds end_of(const Surface& part, const Bounds& box, int face) {
  const int axis = face / 2;
  const double end = (face % 2 == 0 ? box.low : box.high)[axis];
  Bounds found;
  for (const Vec& vertex : part.vertices) {
    if (std::abs(vertex[axis] - end) <= 1e-5 * norm(box.extent())) found.add(vertex);
  }
  return found;
}

/// The centroid of a part's triangles, weighted by their shadows along an axis.
Vec shadow_centroid(const Surface& part, int axis) {
  Vec sum{};
  double total = 0;
  for (const Surface::Facet& facet : part.facets) {
    const double area = std::abs(vector_area(part.triangle(facet))[axis]);
    sum = sum + area * centroid(part.triangle(facet));
    total += area;
  }
  return 1 / total * sum;
}

double shadow_area(const Surface& part, int axis) {
  const Bounds box = bounds_of(part.vertices);
  const double size = norm(box.extent());
  const Domain room{{{}, {3 * size, 3 * size, 3 * size}}, {}, box.low - Vec{size, size, size}};
  const Body body = make_body({ShapeKind::kStl}, std::make_shared<Surface>(part), room, {});
  return frontal_area(body.solid.shape(), room, as_vec(along(axis, 1)));
}

}  // namespace

Bounds whole_part_bounds(const Surface& part, FaceSet symmetry) {
  // Tessellation alone moves a centroid by less than this part of the extent.
  constexpr double kSlack = 2e-3;
  const Bounds box = bounds_of(part.vertices);
  Bounds whole = box;
  for (int face = 0; face < 6; ++face) {
    if (!symmetry[face]) continue;
    const int axis = face / 2;
    if (axis == 0 || symmetry[face ^ 1] || (axis == 2 && part.is_section))
      throw InputError("a part in a wind tunnel cannot have a plane of symmetry at {}",
                       kFaceNames[face]);
    const double slack = kSlack * box.extent()[axis];
    if (std::abs(box.middle()[axis]) <= slack && std::abs(shadow_centroid(part, 0)[axis]) <= slack)
      continue;
    const Vec cut = end_of(part, box, face).extent();
    if (cut[0] < 0.1 * box.extent()[0]) {
      throw InputError(
          "the part has no plane of symmetry at {}: it must be a half model that ends there in a "
          "flat cut, or a whole one that is symmetric about {} = 0",
          kFaceNames[face], kAxisNames[axis]);
    }
    (face % 2 == 0 ? whole.low : whole.high)[axis] += (face % 2 == 0 ? -1 : 1) * box.extent()[axis];
  }
  return whole;
}

std::optional<Wing> as_wing(const Surface& part, const Bounds& whole) {
  const std::optional<int> axis = thickness_axis(whole.extent(), part.is_section ? 2 : 3);
  if (axis.value_or(0) == 0) return {};
  const Bounds box = bounds_of(part.vertices);
  const int across = 3 - *axis;
  double chord =
      part.is_section ? box.extent()[0] : shadow_area(part, *axis) / box.extent()[across];
  // The shadow of any but a rectangle is known to four digits.
  chord = chord < (1 - 1e-6) * box.extent()[0] ? rounded(chord, 4) : box.extent()[0];
  Vec point = whole.middle();
  point[0] = shadow_centroid(part, *axis)[0] - chord / 4;
  if (whole.extent()[*axis] == box.extent()[*axis]) {
    point[*axis] =
        std::lerp(end_of(part, box, 0).middle()[*axis], end_of(part, box, 1).middle()[*axis], 0.25);
  }
  return Wing{*axis, chord, whole.extent()[across], point};
}

}  // namespace knmesh
