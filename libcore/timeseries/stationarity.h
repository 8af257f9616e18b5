#pragma once

#include <array>
#include <string_view>

#include "timeseries/signal.h"

namespace knmesh {

/// The long-term behaviour of a flow. A transient case asks for the flow at a given time instead.
enum class Regime { kSteady, kPeriodic, kIrregular, kTransient };
inline constexpr std::array<std::string_view, 4> kRegimeNames{"steady", "periodic", "irregular",
                                                              "transient"};

/// A goal's value from one run, and how much a longer run might change it.
struct Stationarity {
  Regime regime = Regime::kSteady;
  /// For a field, this is its norm.
  double value = 0;
  /// The error due to the remaining initial transient.
  double iterative_error = 0;
  /// The error due to the finite averaging window.
  double averaging = 0;
  double period = 0;
  /// The observed e-folding time of a steady flow's approach to its limit.
  double relaxation_time = 0;

  [[nodiscard]] double error() const { return iterative_error + averaging; }
};

/// Returns the last value. The iterative error is the sum of a geometric series, as in Aitken's
/// method, that decays no faster than a mode with the time constant `decay_time`.
Stationarity as_steady(const Signal& signal, double decay_time);

/// Returns a smooth mean over the second half, which removes the sound that a warm start sets off.
/// The error is only that of a transient that decays in a small part of the signal's duration.
Stationarity as_settled(const Signal& signal);

/// The duration from which `as_settled` has stayed within `error` of its last value.
double settling_time(const Signal& signal, double error);

/// Returns the average from `from`, which should be about a whole number of periods before the end.
Stationarity as_periodic(const Signal& signal, double from, double period, double decay_time);

/// Returns the average from `from`, with its 95% confidence interval.
Stationarity as_irregular(const Signal& signal, double from);

/// Whether the last three cycles of a driven flow differ at random, and not by a decaying
/// transient.
bool cycles_vary(const Signal& signal, double period);

/// Returns the average of the last `cycles` of such a flow, with its 95% confidence interval.
Stationarity as_varying_cycles(const Signal& signal, double period, int cycles);

/// These two estimate the oscillation frequency instead of the average.
Stationarity as_periodic_frequency(const Signal& signal, double from, double period,
                                   double decay_time);
Stationarity as_irregular_frequency(const Signal& signal, double from);

}  // namespace knmesh
