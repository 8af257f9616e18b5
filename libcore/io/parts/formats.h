#pragma once

// The parsers of geometry files. They are our own because VTK's round to single precision and do
// not say where a file is at fault. Each takes a file's bytes, and a name that begins its errors.

#include <string>
#include <string_view>

#include "geometry/surface.h"

namespace knmesh {

/// Whether the size is just what the header of a binary STL file asks for.
bool is_whole_binary_stl(std::string_view bytes);
TriangleSoup parse_binary_stl(std::string_view bytes, const std::string& name);
TriangleSoup parse_ascii_stl(std::string_view text, const std::string& name);

bool is_obj_keyword(std::string_view word);
TriangleSoup parse_obj(std::string_view text, const std::string& name);

/// ASCII, or binary of either byte order.
TriangleSoup parse_ply(std::string_view bytes, const std::string& name);

}  // namespace knmesh
