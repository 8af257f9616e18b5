#pragma once

#include <filesystem>

#include "gridstudy/goal_monitor.h"
#include "gridstudy/stage_settings.h"
#include "run/job.h"

namespace knmesh {

/// The working files of a grid study. Mesh indices start at 0, and file names at 1.
struct StudyFiles {
  std::filesystem::path folder;

  [[nodiscard]] std::filesystem::path record() const { return folder / "ladder.json"; }
  [[nodiscard]] std::filesystem::path start() const { return folder / "start.h5"; }
  /// The sensors from which mesh `index` is generated.
  [[nodiscard]] std::filesystem::path sensors(int index) const { return named(index, "sensors"); }
  [[nodiscard]] std::filesystem::path map(int index) const { return named(index, "map"); }
  [[nodiscard]] std::filesystem::path run(int index) const { return named(index, "run"); }
  [[nodiscard]] std::filesystem::path trial(int index) const { return named(index, "trial"); }

  /// The files in the folder that have the names of a study's files or of their checkpoints.
  [[nodiscard]] std::vector<std::filesystem::path> existing() const;
  /// Removes those, and then the folder if it is empty.
  void remove() const;

 private:
  [[nodiscard]] std::filesystem::path named(int index, std::string_view stage) const;
};

/// The size of a generated mesh.
struct MapSize {
  Index cells;
  double effective_cells;
  /// The cell updates of a uniform grid at the finest resolution, divided by those of this mesh.
  double saving;
  double run_bytes;
};

/// All ranks. Whether a study can afford a run that needs this much memory.
bool fits_in_memory(double run_bytes);

struct RunRequest {
  MeshPlan plan;
  /// The first mesh of its family, whose collision it keeps.
  MeshPlan first;
  std::filesystem::path map = {};
  /// The run to start from. It is empty for a cold start.
  std::filesystem::path from = {};
  std::filesystem::path output = {};
  StoppingCriteria criteria;
  TimeLimit time_limit;
  /// Whether there are earlier runs of this flow, and all were steady.
  bool is_known_steady = false;
};

/// The stages for one mesh. Each does the work of one command-line tool, and records the equivalent
/// command in its file's history. All ranks call each method together.
class Stages {
 public:
  /// The arguments must outlive this object.
  Stages(const Problem& problem, const Scales& scales, const StudyFiles& files,
         const Console& console, std::optional<double> checkpoint_seconds)
      : problem_(problem),
        scales_(scales),
        files_(files),
        console_(console),
        checkpoint_seconds_(checkpoint_seconds) {}

  /// Writes the sensors for a pilot mesh, from the initial flow on a uniform grid.
  void start(double resolution, int index) const;
  /// Writes the sensors for a later mesh, from the run on the previous mesh.
  void sense(const std::filesystem::path& run, const MeshRun& found, int next_mesh) const;
  /// `has_flow` is false for a pilot mesh.
  [[nodiscard]] MapSize generate(int index, const MeshPlan& plan, bool has_flow) const;
  /// Fills in all but `MeshRun::seconds` and `MeshRun::change`.
  [[nodiscard]] MeshRun run(const RunRequest& request) const;
  /// Repeats the run in `RunRequest::from` on the same cells, with changes to its case. They may
  /// move the domain by a part of a cell, or widen it by whole cells of the coarsest level.
  [[nodiscard]] MeshRun repeat(const RunRequest& request, const Overrides& changes) const;

  /// The change in the goal from an earlier run to a later one.
  [[nodiscard]] double change(const std::filesystem::path& earlier, double earlier_value,
                              const std::filesystem::path& later, double later_value) const;

 private:
  void sense(const std::filesystem::path& run, double window, int index) const;
  [[nodiscard]] MeshRun run(Job job, const RunRequest& request, const std::string& command,
                            const Stopwatch& clock) const;
  [[nodiscard]] JobSettings settings(const std::filesystem::path& output,
                                     const std::string& command) const;

  const Problem& problem_;
  const Scales& scales_;
  const StudyFiles& files_;
  const Console& console_;
  /// Drops the warnings of the stages before a run, which repeats them.
  Console quiet_{console_.note, [](const Warnings& /*warnings*/) {}};
  std::optional<double> checkpoint_seconds_;
};

}  // namespace knmesh
