#pragma once

#include <filesystem>

#include "base/stopwatch.h"
#include "gridstudy/problem.h"
#include "gridstudy/record.h"
#include "run/job.h"

namespace knmesh {

/// The finished study of a similar problem, such as the point before in a sweep.
struct Neighbour {
  std::filesystem::path result;
  StudyRecord record;
};

struct StudySettings {
  static constexpr double kDefaultSeconds = 3600;

  std::filesystem::path output;
  /// The folder that keeps the working files. By default they are temporary, beside the output.
  std::filesystem::path keep;
  double most_seconds = kDefaultSeconds;
  /// `most_seconds` is measured on this clock.
  Stopwatch clock;
  double most_cells = kInfinity;
  /// A study always continues earlier work on the same problem. This makes it an error if the
  /// output or the working files are those of another problem.
  bool resume = false;
  std::optional<double> checkpoint_seconds;
  /// The command as the user typed it.
  std::string command;
  std::optional<Neighbour> neighbour;
};

/// The output for a command that names none: `usual`, or a numbered form of it if that is someone
/// else's file or another problem's.
std::filesystem::path default_output(const Problem& problem, const std::filesystem::path& usual);

/// All ranks. Runs successively finer meshes, each generated from and initialised with the previous
/// flow, until the goal's error is within the tolerance or a limit is reached. The output is the
/// best run, with the record added.
StudyRecord run_study(const Problem& problem, const StudySettings& settings,
                      const Console& console);

}  // namespace knmesh
