#pragma once

#include <filesystem>
#include <functional>
#include <memory>
#include <optional>

#include "analysis/recorder.h"
#include "base/warning.h"
#include "io/reader.h"

namespace knmesh {

/// A run from its first flow to its file.
struct Job {
  FileKind kind;
  const Case& setup;
  const Mesh& mesh;
  /// The files that it is made from.
  std::vector<const Reader*> inputs;
  /// Sets the first flow, and the clock.
  std::function<void(Solver&)> start;
  /// For a mesh that follows the flow.
  std::optional<LevelRule> adapt = {};
  /// Makes a callback that ends the run by a rule of its own, and may set `time.average_from`. The
  /// output's case and its last command then give the times that it chose.
  std::function<std::unique_ptr<Callback>(Solver&, Recorder&)> stopping_rule = {};

  [[nodiscard]] bool is_sensing() const { return kind == FileKind::kSensors; }
};

/// How a job is run.
struct JobSettings {
  static constexpr double kDefaultCheckpointSeconds = 600;

  std::filesystem::path output;
  /// Stop after this many steps of the coarsest level.
  std::optional<Index> most_steps;
  /// Go on from the output's checkpoint, or extend the output itself.
  bool resume = false;
  std::optional<double> checkpoint_seconds;
  /// The last line of the output's history.
  std::string command;
  /// Whether the case has other physics than the run that it goes on from.
  bool changes_physics = false;
  /// Names the run in progress reports. Without it there are none.
  std::string label;

  /// A checkpoint is a whole file of the output's kind, beside the output.
  [[nodiscard]] std::filesystem::path checkpoint() const { return output.string() + ".checkpoint"; }
};

/// Where a run tells the user something, a line at a time.
struct Console {
  std::function<void(const std::string&)> note;
  std::function<void(const Warning&)> warn;
};

}  // namespace knmesh
