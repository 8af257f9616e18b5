#pragma once

#include <filesystem>
#include <functional>
#include <memory>
#include <optional>

#include "base/warning.h"
#include "callbacks/accelerator.h"
#include "callbacks/recorder.h"
#include "io/reader.h"

namespace knmesh {

/// The definition of one run, from its initial flow to its output file.
struct Job {
  FileKind kind;
  Case setup;
  const Mesh& mesh;
  std::vector<const Reader*> inputs;
  /// Sets the initial flow and the solver's time.
  std::function<void(Solver&)> start;
  /// The refinement rule, if the mesh adapts during the run.
  std::optional<LevelRule> adapt = {};
  /// Creates a callback that decides when the run ends, and may set `time.average_from`. The times
  /// that it chose are written into the output's case and last command.
  std::function<std::unique_ptr<Callback>(Solver&, Recorder&, const Accelerator&)> stopping_rule =
      {};

  /// The warnings about the input files.
  Warnings warnings = {};
  /// The keys of a wind tunnel that the user has left alone. See `with_choices_of`.
  std::vector<std::string> generated_keys = {};

  [[nodiscard]] bool is_sensing() const { return kind == FileKind::kSensors; }
};

// The jobs of knmesh-coarse, knmesh-sense and knmesh-refined. The files and the mesh must outlive
// the job.

Job coarse_job(const Case& setup, const Mesh& mesh);
Job sensing_job(const Reader& run);
/// Starts from the flow of another run, or if `from` is null, from the case's initial condition.
Job refined_job(const Reader& map, const Reader* from);

/// How a job is run.
struct JobSettings {
  static constexpr double kDefaultCheckpointSeconds = 600;

  std::filesystem::path output;
  /// Stop after this many steps of the coarsest level.
  std::optional<Index> most_steps;
  /// Whether to extend the output itself. A checkpoint is continued in any case.
  bool resume = false;
  std::optional<double> checkpoint_seconds;
  /// The last line of the output's history.
  std::string command;
  /// Whether the case has different physics from the run that it continues.
  bool changes_physics = false;
  /// The run's name in progress reports. If it is empty, no progress is shown.
  std::string label;
  /// Whether to describe the model, the ranks and the ports as the run begins.
  bool describes_run = true;
  /// Whether to look for causes of warnings before and after the run.
  bool has_warnings = true;
  /// If not, the output's name serves only for checkpoints.
  bool writes_output = true;
};

}  // namespace knmesh
