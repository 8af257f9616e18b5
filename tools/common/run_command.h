#pragma once

#include "common/tool.h"
#include "run/job.h"

namespace knmesh {

/// The flags and the report that knmesh-coarse, -sense and -refined share.
class RunCommand {
 public:
  /// Declares the output and the flags of a long run.
  RunCommand(Tool& tool, const std::string& output_help);

  /// This is empty in a dry run without --output.
  [[nodiscard]] const std::filesystem::path& output() const { return settings_.output; }

  /// Makes the automatic choices for a job. Then runs or resumes it, or estimates its cost in a dry
  /// run, and prints the report.
  void run(Job job);

 private:
  Tool& tool_;
  JobSettings settings_;
  bool timings_ = false;
};

}  // namespace knmesh
