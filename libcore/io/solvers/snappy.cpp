// Level 0 is the blockMesh, and snappyHexMesh splits each cell whose centre lies in a closed
// surface of a higher level.

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cstdint>
#include <fstream>
#include <iterator>
#include <map>
#include <regex>
#include <set>
#include <span>

#include "base/error.h"
#include "base/text.h"
#include "checks/checks.h"
#include "io/atomic_file.h"
#include "io/solvers/geometry.h"
#include "io/solvers/snappy_dictionaries.h"
#include "io/solvers/solver_mesh.h"

namespace knmesh {
namespace {

namespace fs = std::filesystem;

/// snappyHexMesh orients each closed part of a surface outwards, so a level with a cavity must be
/// given as separate boxes. That takes a time that is quadratic in the number of parts in a file.
constexpr std::size_t kBoxesPerFile = 250;

/// Surfaces are written as OBJ, since OpenFOAM reads STL in single precision.
std::string obj_text(const std::vector<Triangle>& triangles, const Vec& origin) {
  std::map<Vec, std::size_t> indices;
  std::string vertices;
  std::string faces;
  for (const Triangle& triangle : triangles) {
    faces += 'f';
    for (const Vec& corner : triangle) {
      const auto [entry, is_new] = indices.try_emplace(corner, indices.size() + 1);
      if (is_new) vertices += fmt::format("v {}\n", fmt::join(origin + corner, " "));
      faces += fmt::format(" {}", entry->second);
    }
    faces += '\n';
  }
  return vertices + faces;
}

std::vector<Triangle> triangles_of(std::span<const Bounds> boxes) {
  std::vector<Triangle> triangles;
  for (const Bounds& box : boxes) {
    for (const auto& [a, b, c, d] : kBoxFaces) {
      triangles.push_back({box.corner(a), box.corner(b), box.corner(c)});
      triangles.push_back({box.corner(a), box.corner(c), box.corner(d)});
    }
  }
  return triangles;
}

/// A first line with a checksum, by which a later export can tell whether a dictionary was edited.
std::string checksum_line(std::string_view text) {
  std::uint32_t sum = 0;
  for (const unsigned char letter : text) sum = 31 * sum + letter;
  return fmt::format("// knmesh-export replaces this file unless you edit it. Checksum: {:08x}\n",
                     sum);
}

std::string text_in(const fs::path& path) {
  std::ifstream file(path);
  return {std::istreambuf_iterator<char>(file), {}};
}

/// Whether a file contains all of `parts`, ignoring white space.
bool contains_all(const fs::path& path, const std::vector<std::string>& parts) {
  std::ifstream file(path);
  const std::string text{std::istream_iterator<char>(file), {}};
  return std::ranges::all_of(parts, [&](std::string part) {
    std::erase(part, ' ');
    return text.find(part) != std::string::npos;
  });
}

bool scales_block(const fs::path& path) {
  static const std::regex kScale(R"((?:^|[\n;])\s*(?:scale|convertToMeters)\s+([^;]*);)");
  const std::string text = text_in(path);
  std::smatch match;
  return std::regex_search(text, match, kScale) && parse_number(trimmed(match.str(1))) != 1;
}

/// What has become of a dictionary. An edited one is out of date if knmesh would now write another
/// text than the one that was edited.
enum class Written { kReplaced, kEdited, kOutOfDate, kUsersOwn };

Written write_unless_edited(const fs::path& path, const std::string& text) {
  const std::string older = text_in(path);
  const std::string line = checksum_line(text);
  if (older.empty() || older.starts_with(checksum_line(older.substr(older.find('\n') + 1)))) {
    write_file(path, line + text);
    return Written::kReplaced;
  }
  if (older.starts_with(line)) return Written::kEdited;
  return older.starts_with(line.substr(0, line.find(':'))) ? Written::kOutOfDate
                                                           : Written::kUsersOwn;
}

/// The surfaces of one export, and the lists that a snappyHexMeshDict includes.
class SnappyFiles {
 public:
  SnappyFiles(const fs::path& folder, const Case& setup) : folder_(folder), setup_(setup) {
    // openfoam.org's releases look in the second folder alone, if it exists.
    for (const char* name : {"triSurface", "geometry"}) {
      const fs::path path = folder / "constant" / name;
      if (surface_folders_.empty() || fs::is_directory(path)) surface_folders_.push_back(path);
    }
    for (const fs::path& part :
         {folder, folder / "system", folder / "constant", surface_folders_[0]})
      make_folder(part);
  }

  void write_levels(const Mesh& mesh, Warnings& warnings) {
    std::string geometry;
    std::string regions;
    for (int level = 1; level <= mesh.finest_used_level(); ++level) {
      const std::vector<Bounds> boxes =
          refinement_boxes(mesh.splits()[level - 1], mesh.grid(level - 1).spacing);
      for (std::size_t first = 0; first < boxes.size(); first += kBoxesPerFile) {
        const std::string name = fmt::format("knmeshLevel{}_{}", level, first / kBoxesPerFile);
        const std::size_t count = std::min(kBoxesPerFile, boxes.size() - first);
        geometry += write_surface(name + ".obj", name,
                                  triangles_of(std::span(boxes).subspan(first, count)));
        // openfoam.org reads `level`, and openfoam.com reads `levels`.
        regions +=
            fmt::format("{0} {{ mode inside; level {1}; levels ((1 {1})); }}\n", name, level);
      }
    }
    write_list("knmeshGeometry", geometry, warnings);
    write_list("knmeshRegions", regions, warnings);
  }

  void write_bodies(const Mesh& mesh, SolverMesh& result) {
    const std::vector<BoundarySurface> surfaces = boundary_surfaces(setup_, mesh);
    result.renamed = renamed(surfaces);
    std::string geometry;
    std::string levels;
    for (const auto& [name, given] : result.renamed)
      geometry += fmt::format("// {} is '{}' in the case.\n", name,
                              replaced(replaced(given, "\n", " "), "\r", " "));
    for (const BoundarySurface& surface : surfaces) {
      geometry += write_surface(fmt::format("knmesh_{}.obj", surface.name), surface.name,
                                surface.triangles);
      levels += fmt::format("{0} {{ level ({1} {1}); patchInfo {{ type {2}; }} }}\n", surface.name,
                            surface.level, surface.is_wall ? "wall" : "patch");
    }
    std::vector<Vec> points = points_in_fluid(setup_, mesh);
    for (Vec& point : points) point = point + setup_.origin;
    write_list("knmeshBodies", geometry, result.warnings);
    write_list("knmeshSurfaces", levels, result.warnings);
    write_list("knmeshFluid", fluid_entries(points, mesh.cells()), result.warnings);
  }

  /// Removes the surfaces that an earlier export wrote and this one has not.
  void remove_stale_surfaces() const {
    for (const fs::path& folder : surface_folders_) {
      for (const fs::path& path : std::vector<fs::path>(fs::directory_iterator(folder), {})) {
        std::string line;
        if (!written_.contains(path.filename()) && path.extension() == ".obj" &&
            std::getline(std::ifstream(path), line) && line == mark_of(path))
          fs::remove(path);
      }
    }
  }

 private:
  /// Returns the surface's entry for `geometry`.
  std::string write_surface(const std::string& file, const std::string& name,
                            const std::vector<Triangle>& triangles) {
    const std::string text = mark_of(file) + "\n" + obj_text(triangles, setup_.origin);
    for (const fs::path& folder : surface_folders_) write_file(folder / file, text);
    written_.insert(file);
    return fmt::format("{0} {{ type triSurfaceMesh; file \"{0}\"; name {1}; }}\n", file, name);
  }

  /// It holds the name, so that a user's copy is not taken for stale.
  static std::string mark_of(const fs::path& file) {
    return fmt::format("# knmesh-export replaces or removes {}.", file.filename().string());
  }

  void write_list(const std::string& name, const std::string& text, Warnings& warnings) const {
    const fs::path path = folder_ / "system" / name;
    if (write_unless_edited(path, text) >= Written::kOutOfDate) warn(warnings, kept_list(path));
  }

  fs::path folder_;
  const Case& setup_;
  std::vector<fs::path> surface_folders_;
  std::set<fs::path> written_;
};

}  // namespace

SolverMesh write_snappy_case(const fs::path& folder, const Case& setup, const Mesh& mesh) {
  if (setup.dimension != 3)
    throw InputError("snappyHexMesh makes only 3D meshes, and this case is 2D");
  if (fs::is_regular_file(folder) || folder.filename() == "snappyHexMeshDict") {
    throw InputError("the output for snappyHexMesh is the folder of an OpenFOAM case, not {}",
                     folder.string());
  }
  const Grid& base = mesh.grid(0);
  SolverMesh result{base.spacing, mesh.cells_per_level()};
  SnappyFiles files(folder, setup);
  files.write_levels(mesh, result.warnings);
  files.write_bodies(mesh, result);
  files.remove_stale_surfaces();
  const fs::path system = folder / "system";
  for (const auto& [name, text] : minimal_dictionaries()) {
    if (!fs::exists(system / name)) write_file(system / name, text);
  }

  const fs::path block = system / "blockMeshDict";
  const Written state = write_unless_edited(block, block_mesh_dictionary(setup, base.cells));
  if (state == Written::kOutOfDate ||
      !contains_all(block, {fmt::format("({})", fmt::join(base.cells, " "))}))
    warn(result.warnings, kept_block_mesh(block, setup, base.cells));
  if (scales_block(block)) warn(result.warnings, kept_scale(block));

  const fs::path snappy = system / "snappyHexMeshDict";
  const Written dictionary = write_unless_edited(snappy, snappy_dictionary());
  if (dictionary == Written::kOutOfDate) {
    warn(result.warnings, kept_list(snappy));
  } else if (!contains_all(snappy,
                           {R"(#include "knmeshGeometry")", R"(#include "knmeshRegions")"})) {
    warn(result.warnings, kept_snappy_dictionary(snappy));
  } else if (dictionary != Written::kReplaced) {
    result.notes.push_back(fmt::format(
        "Your {} was kept, and the files that it includes are up to date.", snappy.string()));
  }
  if (std::ranges::any_of(setup.bodies,
                          [](const Body& body) { return body.solid.copies().size() > 1; })) {
    result.notes.emplace_back(
        "A body crosses a periodic face, where snapping can distort the cyclic patches, so check "
        "the mesh with checkMesh.");
  }
  if (result.warnings.empty())
    result.notes.emplace_back("Run blockMesh and then snappyHexMesh -overwrite in that folder.");
  return result;
}

}  // namespace knmesh
