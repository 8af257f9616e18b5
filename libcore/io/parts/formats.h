#pragma once

// The parsers of geometry files. VTK's parsers are not used because they round to single precision
// and do not locate errors. Each takes a file's bytes, and a name to prefix its errors with.

#include <string>
#include <string_view>

#include "geometry/surface.h"

namespace knmesh {

/// Whether the size matches the triangle count in a binary STL header exactly.
bool is_whole_binary_stl(std::string_view bytes);
TriangleSoup parse_binary_stl(std::string_view bytes, const std::string& name);
TriangleSoup parse_ascii_stl(std::string_view text, const std::string& name);

bool is_obj_keyword(std::string_view word);
TriangleSoup parse_obj(std::string_view text, const std::string& name);

/// Whether a text begins like a table of x and y.
bool is_airfoil(std::string_view text);
/// Reads an airfoil in Selig's or Lednicer's format, and extrudes it along z by its chord.
TriangleSoup parse_airfoil(std::string_view bytes, const std::string& name);

/// ASCII, or binary of either byte order.
TriangleSoup parse_ply(std::string_view bytes, const std::string& name);

}  // namespace knmesh
