#pragma once

#include <bitset>

#include "case/case.h"

namespace knmesh {

/// A set of the domain's faces, numbered as in `kFaceNames`.
using FaceSet = std::bitset<6>;

FaceSet walls(const Case& flow);
FaceSet moving_walls(const Case& flow);
bool walls_depend_on_time(const Case& flow);

/// The velocity at a point that lies on all of `faces`. On an edge or a corner it is the mean of
/// the faces' velocities without any part through one of them, so a lid's corners are at rest.
/// Throws an InputError if a wall moves through itself.
Vec wall_velocity(const Case& flow, FaceSet faces, const Vec& point, double time);

/// The highest speed in samples of every wall over the whole run. Like `wall_velocity` it throws on
/// a bad formula, and so finds one before a run does.
double top_wall_speed(const Case& flow);

/// The largest change in such samples between the time `now` and the end of the run.
double wall_change_after(const Case& flow, double now);

}  // namespace knmesh
