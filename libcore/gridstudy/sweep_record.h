#pragma once

#include "gridstudy/record.h"

namespace knmesh {

/// A line in the list of a flow's conditions, such as "Speed" and "0.05 m/s".
struct FlowCondition {
  std::string name;
  std::string value;

  bool operator==(const FlowCondition&) const = default;
};

/// The study at one value of a sweep's key.
struct SweepPoint {
  /// The value as it was typed, and as a number if it is one.
  std::string text;
  std::optional<double> number = {};
  double reynolds = 0;
  std::vector<FlowCondition> conditions = {};
  /// The result, relative to the folder of the sweep's output.
  std::string file = {};
  /// If the study failed, it has no meshes, and this is the message.
  std::string failure = {};
  StudyRecord study = {};
};

struct SweepRecord {
  std::string command;
  /// The key as it was typed, such as "angle", and the unit of its numbers.
  std::string key;
  std::string unit;
  std::vector<SweepPoint> points = {};
  /// The point whose flow the output holds.
  int shown = 0;

  [[nodiscard]] std::string label() const { return unit.empty() ? key : key + " (" + unit + ")"; }
  /// The number that marks the sweep's report. No single study has it.
  [[nodiscard]] double fingerprint() const { return -points[0].study.fingerprint; }
  [[nodiscard]] bool passed() const {
    return std::ranges::all_of(points, [](const SweepPoint& point) { return point.study.passed; });
  }
};

}  // namespace knmesh
