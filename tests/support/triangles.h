#pragma once

#include <string>
#include <vector>

#include "case/body.h"

namespace knmesh::test {

/// The middle of the unit box, and the corners of a smaller box within it.
inline constexpr Vec kMiddle{0.5, 0.5, 0.5};
inline constexpr Vec kLow{0.2, 0.3, 0.25};
inline constexpr Vec kHigh{0.8, 0.6, 0.75};

/// Triangles, as three corners each.
using Corners = std::vector<Vec>;

// Each faces outwards.
Corners box_triangles(const Vec& low, const Vec& high);
/// A cube of 12 * `cuts`^2 triangles, blown up to the sphere.
Corners sphere_triangles(const Vec& centre, double radius, int cuts);
Corners octahedron_triangles(const Vec& centre, double radius);

Corners tube_triangles(const Vec& from, const Vec& to, double radius, bool caps, int sides = 32);
/// The quadrilaterals between the points of a grid with `count` + 1 points along both sides, for
/// parameters from 0 to 1.
Corners sheet_triangles(int count, const std::function<Vec(double, double)>& point);

/// The triangles whose centroids are not `dropped`.
Corners without(const Corners& corners, const std::function<bool(const Vec&)>& dropped);
Corners joined(Corners first, const Corners& second);
/// Every `stride`-th triangle faces the other way.
Corners flipped(Corners corners, std::size_t stride = 1);

// The contents of a file. Its normals are all zero.
std::string binary_stl(const Corners& corners, std::string header = "");
std::string ascii_stl(const Corners& corners);
std::string obj_text(const Corners& corners);

TriangleSoup soup_of(const Corners& corners);
Corners corners_of(const TriangleSoup& soup);
/// Gives every body of a case these triangles.
SurfaceLoader loader_of(const Corners& corners);

}  // namespace knmesh::test
