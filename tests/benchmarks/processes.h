#pragma once

#include <filesystem>
#include <nlohmann/json.hpp>
#include <optional>
#include <string>
#include <vector>
#include "support/workspace.h"

namespace knmesh {

/// What the benchmark learns by running programs, as users would.
struct ProcessFigures {
  struct Mapping {
    double cells;
    double seconds;
    double bytes;
  };

  double riemann_seconds;
  Mapping map;
  Mapping larger_map;
  /// Peaks of the whole process.
  double uniform_bytes;
  double refined_bytes;
  /// The speed of two ranks of one thread over that of one rank of two.
  double uniform_ranks;
  double refined_ranks;
  /// On two ranks, if Palabos is there: its MLUPS, and ours over them.
  std::optional<double> palabos;
  double over_palabos = 0;
};

/// Call it while this process is small: a child's peak memory counts from its parent's.
ProcessFigures measure_processes(const std::filesystem::path& build, int rounds);

/// What a command prints. It throws if that fails.
nlohmann::json run_json(const test::Workspace& work, const std::string& command);

/// It must have a value.
double median(std::vector<double> values);

}  // namespace knmesh
