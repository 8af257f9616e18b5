#pragma once

#include <optional>

#include "geometry/faces.h"
#include "geometry/surface.h"

// The measures of a part in a stream along x, from which its wind tunnel is built.

namespace knmesh {

/// The bounds of the whole of a part that has planes of symmetry at these faces of its tunnel. Each
/// plane goes through their middle. Throws an InputError if the part does not show where one is.
Bounds whole_part_bounds(const Surface& part, FaceSet symmetry);

/// A wing, or a plate along the stream.
struct Wing {
  /// The axis across it, which is y or z.
  int thickness_axis;
  /// The planform area over the span.
  double chord;
  double span;
  /// The point on the chord line that is a quarter of a chord ahead of the planform's centroid.
  Vec quarter_chord;
};

/// `whole` is from `whole_part_bounds`.
std::optional<Wing> as_wing(const Surface& part, const Bounds& whole);

}  // namespace knmesh
