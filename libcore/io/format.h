#pragma once

// The names that the reader and the writer of knmesh's files share. See docs/files.md.

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <iterator>
#include <string>
#include <string_view>
#include <vector>

#include "base/parallel.h"

namespace knmesh {

inline constexpr int kFormatVersion = 1;

/// The release of knmesh, such as "0.1.0".
std::string_view version();

/// The kind of a file says which tool wrote it.
enum class FileKind { kCoarse, kSensors, kMap, kRefined };
inline constexpr std::array<std::string_view, 4> kFileKindNames{"coarse", "sensors", "map",
                                                                "refined"};

/// The commands that led to a file, oldest first.
using History = std::vector<std::string>;

/// Merges the inputs' histories without repeats, and appends `command`.
inline History joined_history(const std::vector<History>& inputs, const std::string& command) {
  History result;
  for (const History& input : inputs) {
    const History known = result;
    std::ranges::copy_if(input, std::back_inserter(result), [&](const std::string& line) {
      return std::ranges::count(known, line) == 0;
    });
  }
  result.push_back(command);
  return result;
}

/// Every field that a file can hold: a scalar, a vector or a symmetric tensor.
struct FieldKind {
  const char* name;
  int rank;
};
inline constexpr std::array<FieldKind, 13> kFieldKinds{{{"velocity", 1},
                                                        {"pressure", 0},
                                                        {"density", 0},
                                                        {"mean_velocity", 1},
                                                        {"mean_pressure", 0},
                                                        {"rms_velocity", 1},
                                                        {"reynolds_stress", 2},
                                                        {"knudsen", 0},
                                                        {"vorticity", 0},
                                                        {"q", 0},
                                                        {"fakhari", 0},
                                                        {"density_gradient", 0},
                                                        {"user", 0}}};

inline std::string leaves_path(int level) { return fmt::format("/mesh/level_{}", level); }
inline std::string solids_path(int level) { return fmt::format("/mesh/solid_{}", level); }
inline std::string body_path(std::size_t body) { return fmt::format("/bodies/{}", body); }
inline std::string port_path(std::size_t port) { return fmt::format("/ports/{}", port); }
inline std::string probe_path(std::size_t probe) { return fmt::format("/probes/{}", probe); }
inline std::string frame_path(std::size_t frame, int level) {
  return fmt::format("/adapt/frames/{}/split_{}", frame, level);
}
inline std::string field_path(std::string_view name) { return fmt::format("/fields/{}", name); }

inline constexpr const char* kBoundaryHistoryPath = "/state/outlets";
inline constexpr const char* kReferencePressure = "reference_pressure";
inline constexpr const char* kWarningsPath = "/run/warnings";
inline constexpr const char* kWallShearPath = "/run/oscillating_shear";
inline constexpr const char* kStudyPath = "/ladder";
inline constexpr const char* kSweepPath = "/sweep";

/// The number of rows that are read or written at a time.
inline constexpr Index kRowsPerTransfer = 32 * kChunk;

}  // namespace knmesh
