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

/// Tries `wall_velocity` across every wall and the whole run, to find bad input before a run does.
void check_walls(const Case& flow);

}  // namespace knmesh
