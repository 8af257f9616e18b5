#pragma once

#include <string>
#include <vector>

#include "geometry/polygon.h"

namespace knmesh {

/// Triangles as a file gives them, with no promise of how they fit together.
struct TriangleSoup {
  struct Facet {
    Corners corners;
    int patch;
  };

  std::vector<Vec> vertices;
  std::vector<Facet> facets;
  /// The names of the file's solids or groups.
  std::vector<std::string> patches;
  /// Whether the file has rounded its coordinates to single precision.
  bool single_precision = false;
  /// The reason to suspect that the file is truncated, or an empty string.
  std::string abrupt_end = {};
  /// See `Surface::unit` and `Surface::is_section`.
  double unit = 0;
  bool is_section = false;
  /// If the file says which triangles bound one solid, this is the number of facets up to the end
  /// of each solid. They are then not joined where they touch.
  std::vector<std::size_t> solid_ends = {};
};

/// The repairs made to a soup, counted in triangles unless stated otherwise.
struct Repairs {
  int degenerate = 0;
  int repeated = 0;
  int flipped = 0;
  /// Open edges that were joined to others close by.
  int stitched = 0;
  /// The rounding step of the file's coordinates if it is coarse for the part's size, or else 0.
  double rounding = 0;
  /// Stray shells that were dropped.
  int specks = 0;
  /// Whether the surface is only the bore of a pipe that the file draws with its wall.
  bool is_bore = false;
};

/// Triangles in closed shells. The solid is the union of the shells, less the cavities in them.
/// Where the file leaves a shell open, caps close it.
struct Surface {
  /// The patch of the caps in cracks. Those of the holes count down from the next number.
  static constexpr int kCrack = -1;

  struct Facet {
    Corners corners;
    /// Never 0, and negative for the shell of a cavity.
    int shell;
    /// A position in `patches`, or a negative number for a cap.
    int patch = 0;

    [[nodiscard]] bool is_cap() const { return patch < 0; }
  };

  std::vector<Vec> vertices;
  std::vector<Facet> facets;
  std::vector<std::string> patches;
  /// Whether all triangles face out of their shells. Otherwise the order of a triangle's corners
  /// means nothing, there are no caps or patches, and no shell may cross itself.
  bool oriented = false;
  // The rest is not stored in knmesh's files.
  Repairs repairs;
  /// Whether the surface comes straight from a geometry file. A stored one must stay as it is.
  bool is_new = false;
  /// The length in metres of the unit that the file states, or 0. If it states one, the vertices
  /// have been converted to metres.
  double unit = 0;
  /// Whether the file holds only a section in x and y, which has been extruded along z.
  bool is_section = false;

  [[nodiscard]] Triangle triangle(const Facet& facet) const {
    return triangle_of(facet.corners, vertices);
  }
};

}  // namespace knmesh
