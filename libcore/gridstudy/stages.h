#pragma once

#include <filesystem>

#include "gridstudy/files.h"
#include "gridstudy/planner.h"
#include "gridstudy/stage_settings.h"
#include "run/job.h"

namespace knmesh {

/// The size of a generated mesh.
struct MapSize {
  Index cells;
  double effective_cells;
  /// The cell updates of a uniform grid at the finest resolution, divided by those of this mesh. In
  /// a stream through a vessel, it is the grid that would have the same error.
  double saving;
  bool fits_in_memory;
};

/// The stages for one mesh. Each does the work of one command-line tool, and records the equivalent
/// command in its file's history. All ranks call each method together. `mesh_stages.cpp` has
/// the stages up to the map, and `run_stages.cpp` the runs.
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

  /// Writes the initial flow on a uniform grid, with the sensor for a pilot mesh.
  void start(double resolution) const;
  /// The file with the sensor for mesh `index`, from the run on the mesh before. It is the run
  /// itself if its last step will do, and otherwise a sensors file, which is written unless it
  /// exists.
  [[nodiscard]] std::filesystem::path sense(const std::filesystem::path& run, const MeshRun& found,
                                            int index) const;
  /// What the flow in that file asks of a first mesh.
  [[nodiscard]] Demand demand(const std::filesystem::path& sensed, const MeshRun& found) const;
  /// Writes the map of mesh `index`. `first` is the first mesh of its family.
  [[nodiscard]] MapSize generate(const std::filesystem::path& sensed, int index,
                                 const MeshPlan& plan, const MeshPlan& first) const;
  /// Fills in all but `MeshRun::seconds` and `MeshRun::change`.
  [[nodiscard]] MeshRun run(const RunRequest& request) const;
  /// Repeats the run in `RunRequest::from` on the same cells, with changes to its case. They may
  /// move the domain by a part of a cell, or widen it by whole cells of the coarsest level.
  [[nodiscard]] MeshRun repeat(const RunRequest& request, const Overrides& changes) const;

  /// The rms difference between the velocities of two runs.
  [[nodiscard]] double field_change(const std::filesystem::path& earlier,
                                    const std::filesystem::path& later) const;

 private:
  [[nodiscard]] MeshRun run(Job job, const RunRequest& request, const JobSettings& settings,
                            const Stopwatch& clock) const;
  static std::string command_line(std::string command, const std::filesystem::path& output,
                                  const Overrides& changes);
  static bool fits_in_memory(const Case& setup, const Mesh& mesh);
  static bool may_accelerate(const RunRequest& request, Case setup, const Mesh& mesh);
  [[nodiscard]] Case with_reference_areas(Case setup) const;
  [[nodiscard]] StoppingCriteria criteria_for(const Job& job, const RunRequest& request) const;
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
