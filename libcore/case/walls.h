#pragma once

#include "case/case.h"

namespace knmesh {

FaceSet faces_of(const Case& setup, FaceType type);

/// Outlets and slip walls.
FaceSet open_faces(const Case& setup);
/// Walls and inlets.
FaceSet velocity_faces(const Case& setup);
/// Those of them that are not at rest.
FaceSet moving_faces(const Case& setup);
bool velocities_depend_on_time(const Case& setup);

/// The velocity at a point that lies on all of `faces`, one or more of them a wall or an inlet. It
/// leaves out the ramp. On an edge, an inlet decides. Otherwise it is the mean of the walls'
/// velocities without any part through a closed face, so a lid's corners are at rest.
/// Throws an InputError if a wall moves through itself.
Vec wall_velocity(const Case& setup, FaceSet faces, const Vec& point, double time);

/// The highest speed in samples of every wall and inlet over the whole run.
double top_wall_speed(const Case& setup);

/// The largest change between the time `now` and the end of the run in what drives the flow: the
/// faces' velocities and pressures and the body force, each over its reference scale. It throws on
/// a bad formula.
double drive_change_after(const Case& setup, double now);

/// The net volume that the inlets bring in over the run, as a share of all that passes them.
double inlet_imbalance(const Case& setup);

/// The unit vector along which drag is measured: the mean velocity of the first inlet that brings
/// fluid in, or else the body force, or else x.
Vec stream_direction(const Case& setup);

}  // namespace knmesh
