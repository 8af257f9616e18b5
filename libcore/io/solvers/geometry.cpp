#include "io/solvers/geometry.h"

#include <fmt/format.h>
#include <unicode/translit.h>

#include <algorithm>
#include <cctype>
#include <set>

#include "base/error.h"
#include "base/text.h"
#include "case/wetted.h"
#include "mesh/boxes.h"
#include "mesh/path_finder.h"

namespace knmesh {
namespace {

/// Makes a name that OpenFOAM, Lua and any file system accept, and adds it to `taken`.
std::string surface_name(const std::string& given, std::set<std::string>& taken) {
  UErrorCode status = U_ZERO_ERROR;
  static const std::unique_ptr<icu::Transliterator> kToLatin(
      icu::Transliterator::createInstance("Any-Latin; Latin-ASCII", UTRANS_FORWARD, status));
  if (!kToLatin) throw RunError("ICU cannot transliterate names: {}", u_errorName(status));
  icu::UnicodeString letters = icu::UnicodeString::fromUTF8(given);
  kToLatin->transliterate(letters);
  std::string name;
  letters.toUTF8String(name);
  std::ranges::replace_if(
      name, [](unsigned char letter) { return std::isalnum(letter) == 0; }, '_');
  if (name.empty() || std::isalpha(static_cast<unsigned char>(name[0])) == 0)
    name.insert(0, "patch_");
  std::string result = name;
  // Some file systems ignore letter case.
  for (int k = 2; !taken.insert(lower_case(result)).second; ++k)
    result = fmt::format("{}_{}", name, k);
  return result;
}

/// The coarsest level at those corners and centroids of the triangles that lie in the domain.
int coarsest_level(const std::vector<Triangle>& triangles, const Case& setup, const Mesh& mesh) {
  const Bounds domain = setup.domain().box.grown(setup.domain().tolerance());
  std::optional<int> level;
  for (const Triangle& triangle : triangles) {
    for (Vec point : {triangle[0], triangle[1], triangle[2], centroid(triangle)}) {
      if (setup.dimension == 2) point[2] = 0;
      if (domain.squared_distance(point) == 0)
        level = std::min(level.value_or(kMostLevels), mesh.leaf_at(point).level);
    }
  }
  return level.value_or(0);
}

Vec roomiest_point(const Case& setup, const Mesh& mesh, const std::vector<Mesh::Leaf>& region) {
  constexpr std::size_t kTrials = 2000;
  Vec best{};
  double most_room = -1;
  for (std::size_t k = 0; k < region.size(); k += region.size() / kTrials + 1) {
    const Vec centre = mesh.centre(region[k]);
    double room = setup.bodies.distance(centre, {0, norm(setup.size)});
    for (int axis = 0; axis < setup.dimension; ++axis)
      room = std::min({room, centre[axis], setup.size[axis] - centre[axis]});
    if (room <= most_room) continue;
    most_room = room;
    best = centre;
  }
  // The centre of a cell is a corner of its children, so the point is moved off it.
  return best + 0.1 * mesh.grid(mesh.finest_used_level()).spacing * kAskew;
}

}  // namespace

std::vector<BoundarySurface> boundary_surfaces(const Case& setup, const Mesh& mesh) {
  const double spacing = mesh.grid(mesh.finest_used_level()).spacing;
  std::vector<BoundarySurface> surfaces;
  surfaces.reserve(setup.ports.size() + setup.bodies.size());
  for (const Port& port : setup.ports) surfaces.push_back({port.name, false});
  for (int number = 0; number < std::ssize(setup.bodies); ++number) {
    const Body& body = setup.bodies[number];
    const auto first = std::ssize(surfaces);
    for (int patch = 0; patch < body.patch_count(); ++patch)
      surfaces.push_back(
          {body.patch_count() == 1 ? body.name : body.name + "_" + body.surface->patches[patch]});
    for_each_wall_triangle(body, Parts::kAll, spacing, [&](const Triangle& triangle) {
      const auto port = std::ranges::find_if(setup.ports, [&](const Port& candidate) {
        return candidate.body == number &&
               candidate.section->shape().is_near(centroid(triangle), setup.domain().tolerance());
      });
      Index which = port - setup.ports.begin();
      if (port == setup.ports.end())
        which =
            first +
            (body.patch_count() == 1 ? 0 : body.solid.shape().nearest(centroid(triangle)).patch);
      for (const Vec& move : body.solid.copies())
        surfaces[which].triangles.push_back(
            {triangle[0] + move, triangle[1] + move, triangle[2] + move});
    });
    // A body whose other patches are all ports has one wall.
    const auto walls = std::span(surfaces).subspan(first);
    if (std::ranges::count_if(walls, [](const auto& wall) { return !wall.triangles.empty(); }) > 1)
      continue;
    for (BoundarySurface& wall : walls) wall.given_name = body.name;
  }
  std::erase_if(surfaces, [](const BoundarySurface& surface) { return surface.triangles.empty(); });
  std::set<std::string> taken(kFaceNames.begin(), kFaceNames.end());
  for (BoundarySurface& surface : surfaces) {
    surface.name = surface_name(surface.given_name, taken);
    surface.level = coarsest_level(surface.triangles, setup, mesh);
  }
  return surfaces;
}

std::map<std::string, std::string> renamed(const std::vector<BoundarySurface>& surfaces) {
  std::map<std::string, std::string> names;
  for (const BoundarySurface& surface : surfaces) {
    if (surface.name != surface.given_name) names[surface.name] = surface.given_name;
  }
  return names;
}

std::vector<Bounds> refinement_boxes(const CellSet& split, double spacing) {
  std::vector<Bounds> boxes;
  for (const CellBox& box : boxes_of(split)) {
    boxes.push_back(
        Bounds{spacing * as_vec(box.low), spacing * as_vec(box.high)}.grown(-spacing / 8));
  }
  return boxes;
}

std::vector<Vec> points_in_fluid(const Case& setup, const Mesh& mesh) {
  constexpr double kLeastVolume = 0.01;
  std::set<Index> open_leaves;
  for (const OpenPatch& open : open_patches(setup)) {
    for (const Mesh::Leaf& leaf : leaves_on(setup, mesh, open.patch))
      open_leaves.insert(leaf.index);
  }
  std::vector<Vec> points;
  std::vector<Mesh::Leaf> largest;
  PathFinder finder(setup.bodies, mesh, {}, {});
  mesh.for_each_leaf(0, mesh.cells(), [&](const Mesh::Leaf& start) {
    std::vector<Mesh::Leaf> region = finder.region_of(start);
    double volume = 0;
    bool is_open = false;
    for (const Mesh::Leaf& leaf : region) {
      volume += mesh.relative_volume(leaf.level);
      is_open = is_open || open_leaves.contains(leaf.index);
    }
    if (is_open || (!region.empty() && volume >= kLeastVolume * mesh.fluid_volume())) {
      points.push_back(roomiest_point(setup, mesh, region));
    } else if (region.size() > largest.size()) {
      largest = std::move(region);
    }
  });
  return points.empty() ? std::vector{roomiest_point(setup, mesh, largest)} : points;
}

}  // namespace knmesh
