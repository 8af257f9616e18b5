#pragma once

#include "case/case.h"

namespace knmesh {

FaceSet faces_of(const Case& setup, FaceType type);

/// Outlets and slip walls.
FaceSet open_faces(const Case& setup);
/// Walls and inlets.
FaceSet velocity_faces(const Case& setup);
/// The inlets that use `zou-he` or `regularised`.
FaceSet node_inlets(const Case& setup);
/// The walls and inlets that are not at rest.
FaceSet moving_faces(const Case& setup);
/// Whether a face is a slip wall that absorbs sound. By default those of a wind tunnel do: of a
/// case with a body in a stream from one face to another.
bool absorbs_sound(const Case& setup, int face);

bool velocities_depend_on_time(const Case& setup);

/// The velocity at a point that lies on all of `faces`, one or more of them a wall or an inlet. It
/// leaves out the ramp. On an edge, an inlet decides. Otherwise it is the mean of the walls'
/// velocities without any part through a closed face, so a lid's corners are at rest.
/// Throws an InputError if a wall moves through itself.
Vec wall_velocity(const Case& setup, FaceSet faces, const Vec& point, double time);

}  // namespace knmesh
