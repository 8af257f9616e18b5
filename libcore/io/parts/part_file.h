#pragma once

#include <filesystem>
#include <memory>
#include <string>
#include <vector>

#include "geometry/surface.h"
#include "io/case/case_file.h"

namespace knmesh {

/// Whether a file is meant as geometry, and not as a case or one of knmesh's own.
bool is_part_file(const std::filesystem::path& path);

/// The tolerance for which a STEP file is triangulated, unless a grid study asks for less.
inline constexpr double kUsualTolerance = 0.01;

/// The triangles in the bytes of an STL, OBJ, PLY, VTK, STEP or airfoil file, plain or gzipped. The
/// contents tell the format. Every fault is an InputError that begins with `name`.
TriangleSoup parse_part(std::string bytes, const std::string& name,
                        double tolerance = kUsualTolerance);

/// Reads the triangles of several files into one soup. An unnamed patch takes its file's name, and
/// so does the only patch of a file if there are several files.
TriangleSoup read_soup(const std::vector<std::filesystem::path>& files,
                       double tolerance = kUsualTolerance);

/// Repairs the soup into closed shells. Refuses an open surface whose file seems to be truncated.
std::shared_ptr<const Surface> surface_of(const TriangleSoup& soup,
                                          const std::vector<std::filesystem::path>& files);

inline std::shared_ptr<const Surface> read_part(const std::vector<std::filesystem::path>& files) {
  return surface_of(read_soup(files), files);
}

/// A reader like `read_part` that reads each part once, and refuses files which are among a
/// command's `outputs`.
SurfaceReader guarded_reader(const std::vector<std::filesystem::path>& outputs,
                             double tolerance = kUsualTolerance);

}  // namespace knmesh
