#include "support/triangles.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cstdint>
#include <numbers>

#include "geometry/repair.h"

namespace knmesh::test {
namespace {

/// The cube from -1 to 1, with each face cut into `cuts` squares a side.
Corners cube(int cuts) {
  Corners corners;
  for (int face = 0; face < 6; ++face) {
    const int axis = face / 2;
    const double side = face % 2 == 0 ? -1 : 1;
    for (int square = 0; square < cuts * cuts; ++square) {
      for (const int corner : {0, 1, 3, 0, 3, 2}) {
        const int row = square / cuts + corner / 2;
        Vec& point = corners.emplace_back();
        point[axis] = side;
        point[(axis + 1) % 3] = side * (2 * (square % cuts + corner % 2) - cuts) / cuts;
        point[(axis + 2) % 3] = (2.0 * row - cuts) / cuts;
      }
    }
  }
  return corners;
}

template <typename Number>
void append_bytes(std::string& bytes, Number number) {
  bytes.append(reinterpret_cast<const char*>(&number), sizeof number);
}

}  // namespace

Corners box_triangles(const Vec& low, const Vec& high) {
  Corners corners = cube(1);
  for (Vec& point : corners) {
    for (int axis = 0; axis < 3; ++axis) point[axis] = point[axis] < 0 ? low[axis] : high[axis];
  }
  return corners;
}

Corners sphere_triangles(const Vec& centre, double radius, int cuts) {
  Corners corners = cube(cuts);
  for (Vec& point : corners) point = centre + radius / norm(point) * point;
  return corners;
}

Corners octahedron_triangles(const Vec& centre, double radius) {
  Corners corners;
  for (int octant = 0; octant < 8; ++octant) {
    const Cell signs{octant % 2 * 2 - 1, octant / 2 % 2 * 2 - 1, octant / 4 * 2 - 1};
    const bool mirrored = signs[0] * signs[1] * signs[2] < 0;
    for (const int axis : {0, mirrored ? 2 : 1, mirrored ? 1 : 2})
      corners.push_back(centre + radius * as_vec(along(axis, signs[axis])));
  }
  return corners;
}

Corners tube_triangles(const Vec& from, const Vec& to, double radius, bool caps, int sides) {
  const Vec first = normalised(
      cross(std::abs(normalised(to - from)[2]) < 0.9 ? Vec{0, 0, 1} : Vec{0, 1, 0}, to - from));
  const Vec second = cross(normalised(to - from), first);
  const auto spoke = [&](int side) {
    const double angle = 2 * std::numbers::pi * (side % sides) / sides;
    return radius * (std::cos(angle) * first + std::sin(angle) * second);
  };
  Corners corners;
  for (int side = 0; side < sides; ++side) {
    const Vec a = spoke(side);
    const Vec b = spoke(side + 1);
    corners.insert(corners.end(), {from + a, from + b, to + b, from + a, to + b, to + a});
    if (caps) corners.insert(corners.end(), {from, from + b, from + a, to, to + a, to + b});
  }
  return corners;
}

Corners sheet_triangles(int count, const std::function<Vec(double, double)>& point) {
  Corners corners;
  for (int row = 0; row < count; ++row) {
    for (int column = 0; column < count; ++column) {
      for (const int corner : {0, 1, 3, 0, 3, 2})
        corners.push_back(
            point(1.0 * (column + (corner & 1)) / count, 1.0 * (row + (corner >> 1)) / count));
    }
  }
  return corners;
}

Corners without(const Corners& corners, const std::function<bool(const Vec&)>& dropped) {
  Corners kept;
  for (auto first = corners.begin(); first != corners.end(); first += 3) {
    if (!dropped(centroid({first[0], first[1], first[2]})))
      kept.insert(kept.end(), first, first + 3);
  }
  return kept;
}

Corners joined(Corners first, const Corners& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

Corners flipped(Corners corners, std::size_t stride) {
  for (std::size_t k = 0; k < corners.size(); k += 3 * stride)
    std::swap(corners[k], corners[k + 1]);
  return corners;
}

std::string binary_stl(const Corners& corners, std::string header) {
  header.resize(80, ' ');
  append_bytes(header, static_cast<std::uint32_t>(corners.size() / 3));
  for (std::size_t k = 0; k < corners.size(); ++k) {
    if (k % 3 == 0) header.append(12, '\0');
    for (const double coordinate : corners[k]) append_bytes(header, static_cast<float>(coordinate));
    if (k % 3 == 2) header.append(2, '\0');
  }
  return header;
}

std::string ascii_stl(const Corners& corners) {
  std::string text = "solid part\n";
  for (std::size_t k = 0; k < corners.size(); ++k) {
    if (k % 3 == 0) text += "facet normal 0 0 0\nouter loop\n";
    text += fmt::format("vertex {:.15g}\n", fmt::join(corners[k], " "));
    if (k % 3 == 2) text += "endloop\nendfacet\n";
  }
  return text + "endsolid part\n";
}

std::string obj_text(const Corners& corners) {
  std::string text;
  for (const Vec& corner : corners) text += fmt::format("v {}\n", fmt::join(corner, " "));
  for (std::size_t k = 0; k < corners.size(); k += 3)
    text += fmt::format("f {} {} {}\n", k + 1, k + 2, k + 3);
  return text;
}

TriangleSoup soup_of(const Corners& corners) {
  TriangleSoup soup{corners, {}, {"part"}};
  for (int k = 0; k < std::ssize(corners); k += 3) soup.facets.push_back({{k, k + 1, k + 2}, 0});
  return soup;
}

Corners corners_of(const TriangleSoup& soup) {
  Corners corners;
  for (const TriangleSoup::Facet& facet : soup.facets) {
    for (const int corner : facet.corners) corners.push_back(soup.vertices[corner]);
  }
  return corners;
}

SurfaceLoader loader_of(const Corners& corners) {
  return [corners](int /*body*/, const std::vector<std::string>& files) {
    return std::make_shared<Surface>(close_surface(soup_of(corners), files[0]));
  };
}

}  // namespace knmesh::test
