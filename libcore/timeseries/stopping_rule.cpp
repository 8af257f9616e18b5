#include "timeseries/stopping_rule.h"

#include <algorithm>
#include <cmath>

#include "timeseries/statistics.h"

namespace knmesh {
namespace {

/// The largest `Period::mismatch` of a limit cycle: successive periods differ by 10% of their rms.
constexpr double kCycleMismatch = 0.005;

/// The time for an irregular flow to develop from a cold and from a warm start, and the shortest
/// averaging window, which holds about six shedding periods. All are in units of the time scale.
constexpr double kColdStart = 30;
constexpr double kWarmStart = 8;
constexpr double kLeastWindow = 30;

/// A fluctuation below this fraction of the signal is taken for sound, while it may ride on a slow
/// drift. Its size is about the square of the Mach number.
constexpr double kRipple = 0.01;

/// Celik et al. (2008) ask for an iterative error of a tenth of the discretisation error. Half of
/// that keeps it out of the differences between shifted grids too.
constexpr double kOfChange = 0.05;
/// A change must be this many times the iterative error to show how the flow answers it.
constexpr double kClearChange = 5;

/// A signal ends up to a row before the end of a cycle, which is less than this part of it.
constexpr double kCycleSlack = 0.02;

/// The averaging must start within this fraction of a run's wall time.
constexpr double kLatestStart = 0.35;

/// The Euclidean norm of the averages of all channels over the last quarter of the signal.
double size_of(const Signal& signal) {
  double sum = 0;
  for (const auto* kind : {&signal.goal, &signal.monitors}) {
    for (const Signal::Channel& channel : *kind)
      sum += square(mean_of(signal.rows_of(channel, signal.part(0.75, 1))));
  }
  return std::sqrt(sum);
}

double total_amplitude(const Signal& signal, const Interval& time) {
  return std::hypot(signal.amplitude(signal.goal, time), signal.amplitude(signal.monitors, time));
}

bool monitors_are_quiet(const Signal& signal, double accuracy) {
  const double size = size_of(signal);
  const double late = signal.amplitude(signal.monitors, signal.part(0.75, 1));
  if (late <= kRoundOff * size) return true;
  return late <= 2 * accuracy * size &&
         late < 0.9 * signal.amplitude(signal.monitors, signal.part(0.5, 0.75));
}

/// The signal that shows the flow's period best. A drag or a pressure alone would show half of it.
const Signal& leading_signal(StoppingRule::Signals signals) {
  const auto found =
      std::ranges::find_if(signals, [](const Signal& signal) { return !signal.monitors.empty(); });
  return found == signals.end() ? signals[0] : *found;
}

}  // namespace

double magnitude_of(const Signal& signal) {
  return std::hypot(size_of(signal), total_amplitude(signal, signal.part(0.75, 1)));
}

double StoppingRule::decay_time() const {
  return std::max(criteria_.relaxation_time, criteria_.slowest_time);
}

GoalValue StoppingRule::value_of(std::size_t goal, const Signal& signal,
                                 const Stationarity& stationarity) const {
  const double value = stationarity.value;
  if (criteria_.goals[goal].is_frequency) return {stationarity, value, value};
  const double magnitude = magnitude_of(signal);
  if (criteria_.goals[goal].is_component && is_small_component(value, magnitude))
    return {stationarity, magnitude, magnitude};
  return {stationarity,
          std::max({std::abs(value), kZeroFraction * size_of(signal),
                    0.1 * signal.amplitude(signal.goal, signal.part(0.75, 1))}),
          magnitude};
}

double StoppingRule::accuracy_for(std::size_t goal, const GoalValue& value) const {
  const double now = value.stationarity.value;
  const double change = std::abs(now - criteria_.goals[goal].earlier_value.value_or(now));
  return std::max(criteria_.accuracy,
                  std::min(criteria_.loosest_accuracy, kOfChange * change / value.scale));
}

bool StoppingRule::has_settled(const Signal& signal) const {
  const std::optional<Settling>& settling = criteria_.goals[0].settling;
  return settling && signal.end() - signal.start >= settling->time;
}

void StoppingRule::find_settling(Signals signals) {
  if (values_[0].stationarity.regime != Regime::kSteady || cut_short_ || has_settled(signals[0]))
    return;
  std::vector<double> errors;
  bool is_clear = false;
  double time = 0;
  for (std::size_t k = 0; k < signals.size(); ++k) {
    const std::optional<double>& earlier = criteria_.goals[k].earlier_value;
    if (!earlier) return;
    errors.push_back(accuracy_for(k, values_[k]) * values_[k].scale);
    is_clear =
        is_clear || std::abs(values_[k].stationarity.value - *earlier) >= kClearChange * errors[k];
    time = std::max(time, settling_time(signals[k], errors[k]));
  }
  for (std::size_t k = 0; k < signals.size() && is_clear; ++k)
    values_[k].settling = {time, errors[k] + values_[k].stationarity.iterative_error};
}

bool StoppingRule::is_steady(std::size_t goal, const Signal& signal) {
  const GoalCriteria& own = criteria_.goals[goal];
  const bool is_settled = own.settling && has_settled(signal);
  Stationarity steady = is_settled ? as_settled(signal) : as_steady(signal, decay_time());
  const GoalValue found = value_of(goal, signal, steady);
  const double accuracy = accuracy_for(goal, found);
  const bool is_stationary = steady.error() <= accuracy * found.scale ||
                             (own.is_frequency && steady.error() <= accuracy * size_of(signal));
  if (is_settled) steady.iterative_error = std::max(steady.iterative_error, own.settling->error);
  if (own.is_frequency) steady.value = steady.iterative_error = 0;
  values_[goal] = value_of(goal, signal, steady);
  return is_stationary && monitors_are_quiet(signal, accuracy);
}

bool StoppingRule::check_steady(Signals signals) {
  bool all = true;
  for (std::size_t k = 0; k < signals.size(); ++k) all = is_steady(k, signals[k]) && all;
  const double duration = signals[0].end() - signals[0].start;
  if (!all || (!has_settled(signals[0]) && duration < criteria_.shortest)) return false;
  if (watch_time_ && duration < watch_time_()) return false;
  from_.reset();
  return true;
}

bool StoppingRule::check_periodic(Signals signals, double spent) {
  const Signal& signal = leading_signal(signals);
  const double now = signal.end();
  // The search is costly, and in a flow that has been steady on other meshes it would find sound.
  const bool is_early = criteria_.is_expected_steady && now < kColdStart * criteria_.time_scale;
  const bool may_repeat =
      !criteria_.is_turbulent && !is_early && signal.crossings(signal.part(0.25, 1)) >= 3;
  const std::optional<Period> period = may_repeat ? find_period(signal) : std::nullopt;
  has_cycle_ = period && period->mismatch <= kCycleMismatch;
  if (!period || !has_cycle_) {
    counts_periods_ = false;
    return false;
  }
  const double length = period->length;
  const double window_end = from_.value_or(now) + criteria_.periods_in_average * length;
  if (counts_periods_ && now < window_end - signal.interval / 2) {
    next_check_ = std::min(next_check_, window_end - signal.interval / 2);
    return false;
  }
  std::vector<GoalValue> found;
  // The largest iterative error, as a multiple of what is allowed.
  double excess = 0;
  for (std::size_t k = 0; k < signals.size(); ++k) {
    const auto judge = criteria_.goals[k].is_frequency ? as_periodic_frequency : as_periodic;
    const GoalValue& value = found.emplace_back(
        value_of(k, signals[k],
                 judge(signals[k], counts_periods_ ? *from_ : now - length, length, decay_time())));
    excess = std::max(excess,
                      value.stationarity.iterative_error / (accuracy_for(k, value) * value.scale));
  }
  if (counts_periods_ && excess <= 1) {
    values_ = found;
    return true;
  }
  // The transient keeps decaying during the averaging, which must fit into the remaining time.
  const double still_needed = spent * criteria_.periods_in_average * length / now;
  counts_periods_ = excess <= 3 && (!from_ || spent + still_needed < 1);
  if (counts_periods_) from_ = now;
  return false;
}

/// The average starts afresh with each cycle, until the cycles repeat or vary at random.
bool StoppingRule::check_cycles(Signals signals, double spent) {
  const double period = criteria_.drive_period;
  const auto cycles = static_cast<int>(signals[0].end() / period + kCycleSlack);
  const double now = cycles * period;
  if (now < next_check_ - period / 2) return false;
  next_check_ = now + period;
  if (cycles < 3) {
    from_ = now;
    return false;
  }
  const auto averaged = static_cast<int>(std::lround((now - from_.value_or(0)) / period));
  counts_periods_ = counts_periods_ || std::ranges::any_of(signals, [&](const Signal& signal) {
                      return cycles_vary(signal, period);
                    });
  bool is_done = true;
  for (std::size_t k = 0; k < signals.size(); ++k) {
    const Signal& signal = signals[k];
    const auto judge = criteria_.goals[k].is_frequency ? as_periodic_frequency : as_periodic;
    Stationarity found = judge(signal, signal.end() - averaged * period, period, decay_time());
    const bool varies = counts_periods_ && !criteria_.goals[k].is_frequency;
    if (varies) found = as_varying_cycles(signal, period, averaged);
    values_[k] = value_of(k, signal, found);
    // Each further cycle costs as much as the last, so these errors may use more of the tolerance.
    const double accuracy =
        varies ? std::max(criteria_.irregular_accuracy, 2 * criteria_.loosest_accuracy)
               : std::max(accuracy_for(k, values_[k]), criteria_.loosest_accuracy / 2);
    is_done = is_done && found.error() <= accuracy * values_[k].scale;
  }
  // A part of a cycle is of no use.
  if (is_done || spent * (cycles + 1) / cycles >= 1) return true;
  if (!counts_periods_) from_ = now;
  return false;
}

double StoppingRule::least_window() const {
  return std::max(kLeastWindow * criteria_.time_scale, 2 * criteria_.relaxation_time);
}

/// Whether the window still holds the initial transient: its first third differs from the rest in
/// amplitude, or significantly in its average.
bool StoppingRule::window_holds_transient(std::size_t goal, const Signal& signal) const {
  const double from = from_.value_or(signal.start);
  const double third = from + (signal.end() - from) / 3;
  if (total_amplitude(signal, {from, third}) < 0.4 * total_amplitude(signal, {third, signal.end()}))
    return true;
  const double shift = distance(signal.mean({from, third}), signal.mean({third, signal.end()}));
  return shift > 3 * as_irregular(signal, third).averaging &&
         shift > criteria_.irregular_accuracy *
                     value_of(goal, signal, as_irregular(signal, from)).scale;
}

bool StoppingRule::check_irregular(Signals signals, double spent) {
  const Signal& signal = leading_signal(signals);
  const double now = signal.end();
  const bool fluctuates =
      criteria_.is_turbulent ||
      (signal.crossings(signal.part(0.5, 1)) >= 3 &&
       total_amplitude(signal, signal.part(0.75, 1)) >
           std::max(
               0.5 * total_amplitude(signal, signal.part(0.5, 0.75)),
               (now > 2 * decay_time() + kLeastWindow * criteria_.time_scale ? criteria_.accuracy
                                                                             : kRipple) *
                   size_of(signal)));
  // A flow that wanders too slowly to count as fluctuating must be averaged eventually.
  const bool is_late = now > 20 * std::max(kColdStart * criteria_.time_scale, decay_time());
  if (!from_) {
    const double start = (criteria_.is_developed ? kWarmStart : kColdStart) * criteria_.time_scale;
    if (is_late || (fluctuates && (now >= start || spent > kLatestStart))) from_ = now;
    return false;
  }
  const double window = now - *from_;
  // The average of a slow drift has a small statistical error, but is not the limit.
  if (window < 8 * signal.interval || !(fluctuates || is_late)) return false;
  for (std::size_t k = 0; k < signals.size(); ++k) {
    Stationarity found = (criteria_.goals[k].is_frequency ? as_irregular_frequency : as_irregular)(
        signals[k], *from_);
    // A short window misses the slow fluctuations, so widen its error.
    found.averaging *= std::sqrt(std::max(least_window() / window, 1.0));
    values_[k] = value_of(k, signals[k], found);
  }
  if (window < least_window() || has_cycle_) return false;
  if (spent < kLatestStart && window_holds_transient(&signal - signals.data(), signal)) {
    from_ = now;
    return false;
  }
  return std::ranges::all_of(values_, [&](const GoalValue& value) {
    return value.stationarity.error() <= criteria_.irregular_accuracy * value.scale;
  });
}

void StoppingRule::cut_short(Signals signals) {
  done_ = cut_short_ = true;
  if (values_[0].stationarity.regime != Regime::kSteady) return;
  from_.reset();
  for (std::size_t k = 0; k < signals.size(); ++k) {
    const Signal& signal = signals[k];
    Stationarity last = as_steady(signal, decay_time());
    last.iterative_error += signal.amplitude(signal.goal, signal.part(0.5, 1));
    if (criteria_.goals[k].is_frequency) last = {.value = 0, .iterative_error = 1};
    values_[k] = value_of(k, signal, last);
    // A run this short gives no evidence of its limit.
    if (signal.end() - signal.start < criteria_.shortest)
      values_[k].stationarity.iterative_error += values_[k].scale;
  }
}

void StoppingRule::check(Signals signals, double spent) {
  constexpr std::size_t kFewestRows = 16;
  const double now = leading_signal(signals).end();
  const std::size_t rows = std::ranges::min_element(signals, {}, &Signal::rows)->rows();
  if (criteria_.drive_period > 0) {
    done_ = check_cycles(signals, spent);
  } else {
    next_check_ = now + std::max(criteria_.time_scale / 8, now / 25);
    done_ = rows >= kFewestRows &&
            (check_steady(signals) || (spent < 1 && check_periodic(signals, spent)) ||
             check_irregular(signals, spent));
  }
  if (!done_ && spent >= 1 && rows > 0) cut_short(signals);
}

void StoppingRule::restart() {
  criteria_.shortest = criteria_.shortest_after_jump;
  *this = StoppingRule(criteria_, watch_time_);
}

void StoppingRule::serialise(Archive& archive) {
  double from = from_.value_or(-1);
  int counts_periods = counts_periods_ ? 1 : 0;
  archive.numbers("stopping_rule", next_check_, from, counts_periods);
  from_ = from < 0 ? std::nullopt : std::optional(from);
  counts_periods_ = counts_periods != 0;
}

}  // namespace knmesh
