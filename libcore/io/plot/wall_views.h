#pragma once

#include <functional>

#include "io/plot/depth_image.h"
#include "sampling/wall_mesh.h"

// How the walls of bodies are looked at.

namespace knmesh::plot {

Bounds bounds_of_wall(const WallMesh& wall, const Projection& project = {{1, 0, 0}, {0, 1, 0}});

/// Two opposite views, a little off the axis along which the walls are thinnest, with their titles.
std::array<std::pair<Projection, std::string>, 2> views_of(const Case& setup, const WallMesh& wall);

/// For bodies in a stream, the views from upstream and above, and from downstream and below. The
/// stream goes to the right in both. Other walls have their `views_of`.
std::array<Projection, 2> scene_views(const Case& setup, const WallMesh& wall);

/// Adds the mirror images of the pieces that belong to half models. Returns the piece that each
/// piece of the result is or mirrors.
std::vector<std::size_t> add_mirror_images(const Case& setup, WallMesh& wall);

/// An image of the projected box `seen`, in which each piece has a colour of the palette.
DepthImage image_of(const WallMesh& wall, const Projection& project, const Bounds& seen, Cell size,
                    const std::function<int(std::size_t)>& colour);

/// The pieces of a 2D wall, in the order of a walk along each of its outlines.
std::vector<std::vector<Index>> outlines_of(const WallMesh& wall,
                                            const WallMesh::Vertices& vertices);

}  // namespace knmesh::plot
