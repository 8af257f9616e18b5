#pragma once

#include <filesystem>
#include <optional>

#include "base/stopwatch.h"
#include "common/tool.h"
#include "io/reader.h"

namespace knmesh {

/// When a long run saves itself, and what it goes on from. A checkpoint is a whole file of the
/// output's kind, beside the output.
class Checkpoints {
 public:
  /// Declares `--resume` and `--checkpoint`.
  Checkpoints(Tool& tool, const std::filesystem::path& output);

  [[nodiscard]] std::filesystem::path path() const { return output_.string() + ".checkpoint"; }

  /// With `--resume`: the checkpoint, or else the output, or else nothing. It refuses one that was
  /// not made by the same tool from the same case and `origin`.
  [[nodiscard]] std::optional<Reader> find(FileKind kind, const Case& setup, double origin) const;

  /// Call as the steps begin. From then on a signal waits for a checkpoint.
  void begin();
  /// All ranks, after each step.
  bool is_due();
  /// All ranks, once it is written. Ends the process if a signal has asked for that.
  void written(const Solver& solver);
  /// Once the output is in place.
  void remove() const;

 private:
  const Tool& tool_;
  const std::filesystem::path& output_;
  bool resume_ = false;
  std::optional<double> interval_;
  Stopwatch clock_;
  /// What any rank has received.
  int signal_ = 0;
  bool requested_ = false;
};

}  // namespace knmesh
