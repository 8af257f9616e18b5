#pragma once

#include "gridstudy/study.h"
#include "gridstudy/sweep_record.h"

namespace knmesh {

/// Grid studies of one case at several values of a key.
struct Sweep {
  /// Parses "KEY=V1,V2,...". A unit after the last value alone is that of all.
  explicit Sweep(std::string_view text);

  /// The override for one of the `values`.
  [[nodiscard]] std::string change(const std::string& value) const;

  /// As typed, such as "angle".
  std::string key;
  std::vector<std::string> values;
  /// One for each value.
  std::vector<Problem> problems = {};
};

/// The record in a sweep's output, if any of its points is one of this sweep's.
std::optional<SweepRecord> own_sweep(const std::filesystem::path& path, const Sweep& sweep);

/// All ranks. Runs or resumes the study of each point, in a folder beside `settings.output`, within
/// one limit on the time. The output is the last point's result, with the sweep's record added.
SweepRecord run_sweep(const Sweep& sweep, const StudySettings& settings, const Console& console);

}  // namespace knmesh
