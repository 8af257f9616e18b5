#include "case/body_openings.h"

namespace knmesh {

std::vector<Triangles> openings_of(const Body& body, const Domain& domain, double edge_cosine) {
  // A polygon with this many sides has the area of its circle to within 0.01%.
  constexpr int kSegments = 256;
  std::vector<Triangles> result;
  if (!body.surface) {
    if (body.form.shape == ShapeKind::kSphere) return result;
    for (PrimitiveFace& face : body.solid.shape().tessellated(kSegments)) {
      if (face.is_flat) result.push_back(std::move(face.triangles));
    }
  } else if (body.surface->oriented) {
    Surface placed = *body.surface;
    placed.vertices = placed_vertices(body.form, placed, domain);
    for (const Opening& opening : find_openings(placed, domain.dimension(), edge_cosine)) {
      Triangles& triangles = result.emplace_back();
      for (const int facet : opening.facets)
        triangles.push_back(placed.triangle(placed.facets[facet]));
    }
  }
  return result;
}

Triangles patch_of(const Body& body, const Domain& domain, std::string_view name) {
  Triangles triangles;
  if (!body.surface || std::ranges::count(body.surface->patches, name) == 0) return triangles;
  const std::vector<Vec> vertices = placed_vertices(body.form, *body.surface, domain);
  for (const Surface::Facet& facet : body.surface->facets) {
    if (!facet.is_cap() && body.surface->patches[facet.patch] == name)
      triangles.push_back(triangle_of(facet.corners, vertices));
  }
  return triangles;
}

}  // namespace knmesh
