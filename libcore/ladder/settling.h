#pragma once

#include <array>
#include <string_view>

#include "ladder/signal.h"

namespace knmesh {

/// How a flow behaves in the long run. A transient one is asked about a given time.
enum class Regime { kSteady, kPeriodic, kIrregular, kTransient };
inline constexpr std::array<std::string_view, 4> kRegimeNames{"steady", "periodic", "irregular",
                                                              "transient"};

/// A goal's value from one run, and how far a longer run might move it.
struct Settling {
  Regime regime = Regime::kSteady;
  /// For a field, its norm.
  double value = 0;
  /// The part of the start that has not died away.
  double unfinished = 0;
  /// The error of a time mean.
  double averaging = 0;
  double period = 0;
  /// The time in which a steady flow's distance from its limit has been seen to fall by e.
  double relaxation_time = 0;

  [[nodiscard]] double error() const { return unfinished + averaging; }
};

/// The last value. The rest of its way is the sum of a geometric series, as in Aitken's method,
/// which falls no faster than a relaxation time that is known from an earlier run.
Settling as_steady(const GoalSignal& signal, double relaxation_time);

/// The mean from a time on, which is about a whole number of periods before the end.
Settling as_periodic(const GoalSignal& signal, double from, double period);

/// The mean from a time on, with its 95% confidence interval.
Settling as_irregular(const GoalSignal& signal, double from);

/// The same two for the frequency at which the signal swings.
Settling as_periodic_frequency(const GoalSignal& signal, double from, double period);
Settling as_irregular_frequency(const GoalSignal& signal, double from);

}  // namespace knmesh
