#pragma once

#include <string>
#include <vector>

#include "base/vec.h"

namespace knmesh::test {

/// Triangles, as three corners each.
using Corners = std::vector<Vec>;

// Each faces outwards.
Corners box_triangles(const Vec& low, const Vec& high);
/// A cube of 12 * `cuts`^2 triangles, blown up to the sphere.
Corners sphere_triangles(const Vec& centre, double radius, int cuts);
Corners octahedron_triangles(const Vec& centre, double radius);

Corners joined(Corners first, const Corners& second);
/// Every `stride`-th triangle faces the other way.
Corners flipped(Corners corners, std::size_t stride = 1);

// The contents of a file. Its normals are all zero.
std::string binary_stl(const Corners& corners, std::string header = "");
std::string ascii_stl(const Corners& corners);

}  // namespace knmesh::test
