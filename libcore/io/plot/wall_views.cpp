#include "io/plot/wall_views.h"

#include <fmt/format.h>

#include <numeric>

#include "case/body_sizes.h"
#include "case/drive.h"

namespace knmesh::plot {

Bounds bounds_of_wall(const WallMesh& wall, const Projection& project) {
  Bounds box;
  for (const WallMesh::Piece& piece : wall.pieces) {
    for (const Vec& corner : piece.corners) box.add(project(corner));
  }
  return box;
}

std::array<std::pair<Projection, std::string>, 2> views_of(const Case& setup,
                                                           const WallMesh& wall) {
  const Vec extent = bounds_of_wall(wall).extent();
  int right = 0;
  for (const int axis : {1, 2}) right = extent[axis] > 1.2 * extent[right] ? axis : right;
  const int first = right == 0 ? 1 : 0;
  const int second = 3 - right - first;
  int up = extent[second] > 1.2 * extent[first] ? second : first;
  if (setup.up && (*setup.up)[right] == 0) up = greatest_axis(as_vec(*setup.up));
  const Vec x = as_vec(along(right, 1));
  const Vec y = as_vec(along(up, 1));
  const Vec eye = normalised(cross(x, y) - 0.35 * x + 0.25 * y);
  const Vec across = normalised(cross(y, eye));
  const auto title = [&](const char* side) {
    return fmt::format("{} to the {}, {} up", kAxisNames[right], side, kAxisNames[up]);
  };
  return {{{{across, cross(eye, across)}, title("right")},
           {{-1.0 * across, cross(eye, across)}, title("left")}}};
}

std::array<Projection, 2> scene_views(const Case& setup, const WallMesh& wall) {
  if (!has_body_in_stream(setup) || !setup.ports.empty()) {
    const auto views = views_of(setup, wall);
    return {views[0].first, views[1].first};
  }
  const std::array<Vec, 3> axes = wind_axes(setup);
  const Vec& stream = axes[0];
  const Vec& up = axes[1];
  const auto seen_from = [&](double downstream, double above) {
    const Vec eye = normalised(cross(stream, up) + downstream * stream + above * up);
    const Vec right = normalised(cross(up, eye));
    return Projection{right, cross(eye, right)};
  };
  // A part on the ground is not seen from below.
  const bool has_floor = faces_of(setup, FaceType::kWall).any();
  return {seen_from(-0.75, 0.65), seen_from(1.1, has_floor ? 0.4 : -0.5)};
}

std::vector<std::size_t> add_mirror_images(const Case& setup, WallMesh& wall) {
  std::vector<std::size_t> sources(wall.pieces.size());
  std::iota(sources.begin(), sources.end(), 0);
  for (int face = 0; face < 6; ++face) {
    for (std::size_t k = 0, count = sources.size(); k < count; ++k) {
      if (setup.bodies.empty() || !setup.bodies[wall.pieces[k].wall].mirrors[face]) continue;
      WallMesh::Piece image = wall.pieces[k];
      for (Vec& corner : image.corners) corner = 2 * setup.on_face(corner, face) - corner;
      std::ranges::reverse(image.corners);
      image.centre = 2 * setup.on_face(image.centre, face) - image.centre;
      image.normal[face / 2] *= -1;
      wall.pieces.push_back(std::move(image));
      sources.push_back(sources[k]);
    }
  }
  return sources;
}

DepthImage image_of(const WallMesh& wall, const Projection& project, const Bounds& seen, Cell size,
                    const std::function<int(std::size_t)>& colour) {
  DepthImage image(seen, size[0], size[1]);
  for (std::size_t k = 0; k < wall.pieces.size(); ++k) {
    const WallMesh::Piece& piece = wall.pieces[k];
    // A small offset along the normal puts the side of a sheet that faces the viewer in front.
    const Vec lift{0, 0, 1e-6 * norm(seen.extent()) * project(piece.normal)[2]};
    const auto corner = [&](std::size_t which) { return project(piece.corners[which]) + lift; };
    for (std::size_t last = 2; last < piece.corners.size(); ++last)
      image.add({corner(0), corner(last - 1), corner(last)}, colour(k));
  }
  return image;
}

std::vector<std::vector<Index>> outlines_of(const WallMesh& wall,
                                            const WallMesh::Vertices& vertices) {
  std::vector<Index> leaving(vertices.points.size(), kAbsent);
  std::vector<bool> is_reached(vertices.points.size());
  for (Index k = 0; k < std::ssize(wall.pieces); ++k) {
    if (vertices.of_piece[k][0] == vertices.of_piece[k][1]) continue;
    leaving[vertices.of_piece[k][0]] = k;
    is_reached[vertices.of_piece[k][1]] = true;
  }
  std::vector<std::vector<Index>> outlines;
  // Open outlines are walked first, from their starts. All that remain are closed loops.
  for (const bool closed : {false, true}) {
    for (Index start = 0; start < std::ssize(leaving); ++start) {
      if (leaving[start] == kAbsent || is_reached[start] != closed) continue;
      std::vector<Index>& outline = outlines.emplace_back();
      for (Index at = start; leaving[at] != kAbsent; at = vertices.of_piece[outline.back()][1])
        outline.push_back(std::exchange(leaving[at], kAbsent));
      if (closed) outline.push_back(outline.front());
    }
  }
  return outlines;
}

}  // namespace knmesh::plot
