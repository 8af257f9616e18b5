#pragma once

#include <filesystem>
#include <string>

namespace knmesh::test {

/// Levels that meet a body, an inlet, an outlet, a slip wall and a sliding one.
extern const char* const kChannel;
/// In 2D, with a body and a mesh that changes often.
extern const char* const kCavity;
/// A pulsating flow at a slant between two ports, past a spinning ball, with an outlet at 101325.
extern const char* const kVessel;
/// Wall functions on a sliding floor and a spinning ball that levels meet, behind a turbulent
/// inlet.
extern const char* const kTurbulent;
/// A blast between a wall, a slip wall and two outlets.
extern const char* const kBlast;
/// A drop that falls onto a wall.
extern const char* const kDrop;

/// What to put before a command to run it on that many ranks.
std::string on(int ranks);

/// Bit for bit, in all but the history and the timings.
void expect_same_run(const std::filesystem::path& one, const std::filesystem::path& other);

}  // namespace knmesh::test
