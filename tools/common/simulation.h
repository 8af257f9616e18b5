#pragma once

#include <optional>

#include "analysis/recorder.h"
#include "common/checkpoints.h"
#include "io/writer.h"
#include "refine/adapter.h"

namespace knmesh {

/// What knmesh-coarse, -sense and -refined share.
class Simulation {
 public:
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
  };

  /// Declares the output and the flags of a long run.
  Simulation(Tool& tool, const std::string& output_help);

  /// Empty in a dry run that names none.
  [[nodiscard]] const std::filesystem::path& output() const { return output_; }
  [[nodiscard]] bool is_dry() const { return dry_; }

  /// Runs it, or resumes it, or says what it would take. Then it reports.
  void run(const Job& job);

 private:
  class Run;

  Tool& tool_;
  std::filesystem::path output_;
  std::optional<Index> steps_;
  bool dry_ = false;
  Checkpoints checkpoints_;
};

}  // namespace knmesh
