#pragma once

#include <bitset>

#include "case/case.h"

namespace knmesh {

/// A set of the domain's faces, numbered as in `kFaceNames`.
using FaceSet = std::bitset<6>;

FaceSet faces_of(const Case& flow, FaceType type);

/// Outlets and slip walls.
FaceSet open_faces(const Case& flow);
/// Walls and inlets.
FaceSet velocity_faces(const Case& flow);
/// Those of them that are not at rest.
FaceSet moving_faces(const Case& flow);
bool velocities_depend_on_time(const Case& flow);

/// The unit step from a face into the domain.
constexpr Cell inward(int face) { return along(face / 2, face % 2 == 0 ? 1 : -1); }

/// The velocity at a point that lies on all of `faces`, one or more of them a wall or an inlet. It
/// leaves out the ramp. On an edge, an inlet decides. Otherwise it is the mean of the walls'
/// velocities without any part through a closed face, so a lid's corners are at rest.
/// Throws an InputError if a wall moves through itself.
Vec wall_velocity(const Case& flow, FaceSet faces, const Vec& point, double time);

/// The highest speed in samples of every wall and inlet over the whole run.
double top_wall_speed(const Case& flow);

/// The largest change between the time `now` and the end of the run in what drives the flow: the
/// faces' velocities and pressures and the body force, each over its reference scale. It throws on
/// a bad formula.
double drive_change_after(const Case& flow, double now);

/// The net volume that the inlets bring in over the run, as a share of all that passes them.
double inlet_imbalance(const Case& flow);

/// The unit vector along which drag is measured: the mean velocity of the first inlet that brings
/// fluid in, or else the body force, or else x.
Vec stream_direction(const Case& flow);

}  // namespace knmesh
