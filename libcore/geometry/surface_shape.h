#pragma once

#include <memory>
#include <vector>

#include "geometry/shape.h"

namespace knmesh {

/// What a shell does to the space that it encloses.
enum class ShellRole : char {
  kEnclose,
  /// The shell removes its volume from one enclosing shell.
  kCavity,
  /// The shell removes its volume from all other shells.
  kExclude,
  /// The shell encloses nothing, and is a wall of zero thickness.
  kSheet,
};

/// Triangles in their places in a domain.
struct PlacedShells {
  struct Facet {
    Triangle triangle;
    /// A position in `roles`.
    int shell;
    /// As in `Surface`: negative for a cap.
    int patch;

    [[nodiscard]] bool is_cap() const { return patch < 0; }
  };

  std::vector<Facet> facets;
  std::vector<ShellRole> roles;
  /// As in `Surface`.
  bool oriented = true;
};

/// A shell encloses the points that it winds around, so it may cross itself. The shape's spatial
/// index is built when it is first needed.
std::shared_ptr<const Shape> make_shape(PlacedShells shells);

/// Takes a shape from `make_shape`. It is far faster than making the shape again.
std::shared_ptr<const Shape> moved_shape(const Shape& shape, const Vec& step);

}  // namespace knmesh
