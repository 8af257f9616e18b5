#pragma once

#include <array>
#include <optional>
#include <span>

#include "base/stopwatch.h"
#include "run/job.h"

namespace knmesh {

/// A run that a job continues, and the job's case with the automatic choices of that run.
struct EarlierRun {
  Reader file;
  Case setup;
};

struct Restart {
  std::optional<EarlierRun> earlier;
  /// Where the job's checkpoints go. Each is a complete file of the same kind as the output.
  std::filesystem::path checkpoint;
};

/// Finds a checkpoint of the same kind, case and `fingerprint`. With `JobSettings::resume` the
/// output counts too, and it is an error if only other runs are found.
Restart find_restart(const Job& job, const JobSettings& settings, const Console& console,
                     double fingerprint);

/// Decides when a run writes a checkpoint: at intervals of wall time, and on a signal.
class Checkpoints {
 public:
  Checkpoints(std::filesystem::path path, const JobSettings& settings, const Console& console)
      : path_(std::move(path)), settings_(settings), console_(console) {}

  [[nodiscard]] const std::filesystem::path& path() const { return path_; }

  /// Call before the first step. From then on, a signal is deferred until a checkpoint is written.
  void begin();
  // See `RunSaver`.
  std::span<double> vote();
  [[nodiscard]] bool is_due() const;
  /// All ranks. Call after writing a checkpoint. It ends the process if a signal asked for that.
  void written(const Solver& solver);
  /// All ranks. Call once the output has been written.
  void remove() const;

 private:
  std::filesystem::path path_;
  const JobSettings& settings_;
  const Console& console_;
  Stopwatch clock_;
  /// How many ranks have received SIGTERM, SIGINT, SIGHUP and SIGUSR1, and have timed out.
  std::array<double, 5> votes_{};
};

}  // namespace knmesh
