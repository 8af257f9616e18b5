#pragma once

#include <optional>

#include "analysis/recorder.h"
#include "common/tool.h"
#include "refine/adapter.h"
#include "solver/run.h"

namespace knmesh {

/// What knmesh-coarse, -sense and -refined share.
class Simulation {
 public:
  /// Declares the output and the flags of a long run.
  Simulation(Tool& tool, const std::string& output_help);

  /// A solver at rest. It is refused if it would not fit in memory with `more_per_cell` bytes.
  [[nodiscard]] Solver make_solver(const Case& flow, Mesh mesh, int more_per_cell = 0) const;

  [[nodiscard]] RunOptions options(Recorder& recorder) const;
  [[nodiscard]] const std::filesystem::path& output() const { return output_; }

  /// Runs to the case's end, writes the output, and reports.
  void run_and_write(Solver& solver, FileKind kind, const History& history,
                     Adapter* adapter = nullptr) const;

  void report(const Solver& solver, const RunSummary& summary, const Records& records,
              const std::optional<MeshHistory>& history = {}) const;

 private:
  const Tool& tool_;
  std::filesystem::path output_;
  std::optional<Index> steps_;
};

}  // namespace knmesh
