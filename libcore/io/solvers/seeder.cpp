// Seeder lays one octree over a cube, and floods it from a seed up to the cells that a boundary
// cuts. Its levels are absolute: the cells of level n are 2^-n of the cube.

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <bit>

#include "io/atomic_file.h"
#include "io/free_name.h"
#include "io/solvers/geometry.h"
#include "io/solvers/solver_mesh.h"
#include "mesh/balance.h"
#include "mesh/voxels.h"

namespace knmesh {
namespace {

namespace fs = std::filesystem;

std::string lua_vector(const Vec& vector) { return fmt::format("{{{}}}", fmt::join(vector, ", ")); }

std::string lua_escaped(const std::string& text) {
  std::string result;
  for (const unsigned char letter : text) {
    result += letter < ' ' || letter == '\'' || letter == '\\'
                  ? fmt::format("\\{:03}", int{letter})
                  : std::string(1, static_cast<char>(letter));
  }
  return result;
}

Vec along_axis(int axis, double length) { return length * as_vec(along(axis, 1)); }

std::string spatial_object(const std::string& attribute, std::string_view kind,
                           const std::string& object) {
  return fmt::format(
      "  {{ attribute = {{ {} }},\n    geometry = {{ kind = '{}', object = {{ {} }} }} }},\n",
      attribute, kind, object);
}

/// Writes ASCII STL, since the binary form has only single precision.
void write_stl(const fs::path& path, const BoundarySurface& surface, const Vec& origin) {
  std::string text = fmt::format("solid {}\n", surface.name);
  for (const Triangle& triangle : surface.triangles) {
    text += fmt::format("facet normal {}\nouter loop\n",
                        fmt::join(normalised(vector_area(triangle)), " "));
    for (const Vec& corner : triangle)
      text += fmt::format("vertex {}\n", fmt::join(origin + corner, " "));
    text += "endloop\nendfacet\n";
  }
  write_file(path, fmt::format("{}endsolid {}\n", text, surface.name));
}

/// A plane just outside one face of a box, with its normal pointing away from the box.
std::string plane_beyond(const Bounds& box, int face, double gap) {
  const int axis = face / 2;
  const Bounds wider = box.grown(gap);
  Vec corner = wider.low;
  Vec first = along_axis((axis + 1) % 3, wider.extent()[(axis + 1) % 3]);
  Vec second = along_axis((axis + 2) % 3, wider.extent()[(axis + 2) % 3]);
  if (face % 2 == 0) {
    std::swap(first, second);
  } else {
    corner[axis] = wider.high[axis];
  }
  return fmt::format("origin = {}, vec = {{ {}, {} }}", lua_vector(corner), lua_vector(first),
                     lua_vector(second));
}

/// A 2D mesh is periodic along z.
bool is_periodic(const Grid& grid, int axis) {
  return grid.periodic[axis] || axis == grid.dimension;
}

/// Seeder joins cells across a periodic plane only if they have the same level, so each such face
/// gets the refinement of the opposite one too.
Splits with_equal_faces(const Mesh& mesh) {
  Splits splits = mesh.splits();
  for (Splits before; before != splits; balance(mesh.grid(0), splits)) {
    before = splits;
    for (int level = 0; level < std::ssize(splits); ++level) {
      const Grid& grid = mesh.grid(level);
      for (int face = 0; face < 2 * grid.dimension; ++face) {
        if (!grid.periodic[face / 2]) continue;
        const Cell across = along(face / 2, (face % 2 == 0 ? 1 : -1) * (grid.cells[face / 2] - 1));
        splits[level] =
            splits[level] | moved(splits[level] & face_layer(grid, FaceSet().set(face), 1), across);
      }
    }
  }
  return splits;
}

/// Extends a box that reaches a periodic face through the plane there, whose cells then have the
/// level of the fluid beside them.
Bounds through_periodic_planes(Bounds box, const Grid& base, double spacing, double gap) {
  for (int axis = 0; axis < 3; ++axis) {
    if (!is_periodic(base, axis)) continue;
    const double size = base.cells[axis] * base.spacing;
    if (box.low[axis] < spacing / 2) box.low[axis] = -1.5 * gap;
    if (box.high[axis] > size - spacing / 2 || axis == base.dimension)
      box.high[axis] = size + 1.5 * gap;
  }
  return box;
}

/// The planes pass through the centres of the finest cells beyond the domain.
double gap_to_planes(const Mesh& mesh) { return mesh.grid(mesh.finest_used_level()).spacing / 2; }

/// `box` is the domain in the user's coordinates.
std::string faces_of(const Bounds& box, const Mesh& mesh, int least_level) {
  const double gap = gap_to_planes(mesh);
  std::string text;
  for (int face = 0; face < 6; ++face) {
    if (!is_periodic(mesh.grid(0), face / 2)) {
      text += spatial_object(
          fmt::format("kind = 'boundary', label = '{}', level = {}", kFaceNames[face], least_level),
          "canoND", plane_beyond(box, face, gap));
    } else if (face % 2 == 0) {
      text += spatial_object(
          fmt::format("kind = 'periodic', level = {}", least_level), "periodic",
          fmt::format("plane1 = {{ {} }}, plane2 = {{ {} }}", plane_beyond(box, face + 1, gap),
                      plane_beyond(box, face, gap)));
    }
  }
  return text;
}

/// Writes each body's surface, and returns the objects that name those files.
std::string write_bodies(const fs::path& path, const std::vector<BoundarySurface>& surfaces,
                         const Vec& origin, int least_level) {
  if (surfaces.empty()) return "";
  const fs::path folder = make_folder_beside(path, "_surfaces", lua_escaped);
  std::string text;
  for (const BoundarySurface& surface : surfaces) {
    const fs::path file = folder / (surface.name + ".stl");
    write_stl(path.parent_path() / file, surface, origin);
    text += spatial_object(
        fmt::format("kind = 'boundary', label = '{}', level = {}, calc_dist = {}", surface.name,
                    least_level + surface.level, surface.is_wall),
        "stl", fmt::format("filename = '{}', format = 'ascii'", lua_escaped(file.string())));
  }
  return text;
}

}  // namespace

SolverMesh write_seeder(const fs::path& path, const Case& setup, const Mesh& mesh) {
  const Grid& base = mesh.grid(0);
  const bool planar = setup.dimension == 2;
  // A 2D mesh is one coarsest cell deep, and the bodies are cut by its middle plane.
  const Vec corner = setup.origin - along_axis(2, planar ? base.spacing / 2 : 0);
  const Bounds box{corner, corner + base.spacing * as_vec(base.cells)};
  // The boundaries take a layer of cells on each side.
  const unsigned across = std::bit_ceil(static_cast<unsigned>(std::ranges::max(base.cells) + 2));
  const int least_level = std::countr_zero(across);

  std::string text = fmt::format(
      "folder = 'mesh/'\nminlevel = {}\nbounding_cube = {{ origin = {}, length = {} }}\n\n"
      "spatial_object = {{\n",
      least_level, lua_vector(box.grown(base.spacing).low), across * base.spacing);
  for (const Vec& point : points_in_fluid(setup, mesh))
    text +=
        spatial_object("kind = 'seed'", "canoND", "origin = " + lua_vector(setup.origin + point));
  text += faces_of(box, mesh, least_level);
  const std::vector<BoundarySurface> surfaces = boundary_surfaces(setup, mesh);
  text += write_bodies(path, surfaces, setup.origin, least_level);
  const Splits splits = with_equal_faces(mesh);
  for (int level = 1; level <= mesh.finest_used_level(); ++level) {
    const double spacing = mesh.grid(level - 1).spacing;
    for (const Bounds& inner : refinement_boxes(splits[level - 1], spacing)) {
      const Bounds region = through_periodic_planes(inner, base, spacing, gap_to_planes(mesh));
      const Vec size = region.extent();
      text += spatial_object(
          fmt::format("kind = 'refinement', label = 'level{0}', level = {0}", least_level + level),
          "canoND",
          fmt::format("origin = {}, vec = {{ {}, {}, {} }}", lua_vector(corner + region.low),
                      lua_vector(along_axis(0, size[0])), lua_vector(along_axis(1, size[1])),
                      lua_vector(along_axis(2, size[2]))));
    }
  }
  write_file(path, text + "}\n");

  SolverMesh result{base.spacing, Voxeliser(setup.bodies, base).mesh(splits).cells_per_level()};
  result.renamed = renamed(surfaces);
  for (int level = 0; planar && level < mesh.levels(); ++level)
    result.cells_per_level[level] <<= level;
  // Seeder does not make its output folder.
  if (!is_taken(path.parent_path() / "mesh")) make_folder(path.parent_path() / "mesh");
  result.notes = {"Run Seeder in the folder of this file."};
  if (planar) {
    result.notes.emplace_back(
        "The mesh is one coarsest cell deep and periodic along z. Seeder splits cells along z too, "
        "and the count includes all those layers.");
  }
  return result;
}

}  // namespace knmesh
