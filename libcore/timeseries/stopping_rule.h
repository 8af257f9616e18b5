#pragma once

#include <functional>
#include <optional>
#include <span>

#include "base/archive.h"
#include "timeseries/stationarity.h"

namespace knmesh {

/// A goal below this fraction of the `magnitude_of` its signal counts as zero. The triangulation of
/// a symmetric part gives it a lift of up to about this fraction of its drag.
inline constexpr double kZeroFraction = 1e-3;

/// A lift, a side force or a moment is judged against the whole force if it is this small beside
/// it. Its error is a fraction of that force, so its own tolerance would take far finer meshes.
inline bool is_small_component(double value, double magnitude) {
  return std::abs(value) < magnitude / 4;
}

/// How a steady flow has answered a change of mesh: after `time`, it was within `error` of its
/// limit.
struct Settling {
  double time = 0;
  double error = 0;
};

/// What is known of one goal before a run.
struct GoalCriteria {
  /// Whether the goal is the oscillation frequency of the monitors.
  bool is_frequency = false;
  /// Whether it may be a small component of the force that the monitors hold.
  bool is_component = false;
  /// The goal's value on the mesh that the run starts from. A steady run need only be converged to
  /// a small part of its change from that, but at least to `StoppingCriteria::loosest_accuracy`.
  std::optional<double> earlier_value = {};
  /// What a coarser mesh has shown of the same kind of start. Once that time has passed, the
  /// slowest mode is taken to be no stronger than that error.
  std::optional<Settling> settling = {};
};

/// The value of one goal from a run.
struct GoalValue {
  Stationarity stationarity;
  /// The accuracy is a fraction of this scale. It is the magnitude of the value, unless that is
  /// small next to the monitors or the amplitude, as for the lift of a symmetric body.
  double scale = 0;
  /// The `magnitude_of` the signal, or the value itself if it is a frequency.
  double magnitude = 0;
  /// What the run can tell finer meshes.
  std::optional<Settling> settling = {};
  /// The change from the previous mesh. For the velocity goal, it is the rms difference between
  /// the two fields.
  double change = 0;
};

/// The accuracy that a run must reach, and what is known of its flow. Times are in units of length
/// / velocity.
struct StoppingCriteria {
  /// The target errors, as fractions of the goal's scale. An irregular flow has a looser target,
  /// because the cost of averaging is proportional to 1 / error^2.
  double accuracy = 1e-3;
  double irregular_accuracy = 4e-3;
  double loosest_accuracy = 0;
  bool is_turbulent = false;
  /// The time in which the flow changes markedly: 1, or less if viscous diffusion is faster.
  double time_scale = 1;
  /// The minimum duration of a run, and of its part after a `StoppingRule::restart`.
  double shortest = 2;
  double shortest_after_jump = 2;
  /// The period of the drive, if the run is to last until its cycles repeat.
  double drive_period = 0;
  /// One whole period gives an average. A Strouhal number is read from a result with 2.5 or more.
  double periods_in_average = 3;
  /// Whether the run starts from the same unsteady flow on another mesh.
  bool is_developed = false;
  /// Whether it starts from a steady flow whose wake, if it has one, is stable.
  bool is_expected_steady = false;
  /// The `Stationarity::relaxation_time` from an earlier run of the same flow.
  double relaxation_time = 0;
  /// A bound on the time constant of the flow's slowest mode, known before the run. A warm start
  /// may leave that mode so weak that the signal looks flat, yet far from its limit.
  double slowest_time = 0;
  std::vector<GoalCriteria> goals = {{}};

  void forget_settling() {
    for (GoalCriteria& goal : goals) goal.settling.reset();
  }
};

/// The size of everything that a signal holds towards its end: the Euclidean norm of the averages
/// and the amplitudes of its goal and its monitors. For a lift, this is about the whole force.
double magnitude_of(const Signal& signal);

/// Decides from the goals' time series when to start averaging and when to stop the run. All goals
/// share one regime and one averaging window.
class StoppingRule {
 public:
  /// One signal for each of `StoppingCriteria::goals`.
  using Signals = std::span<const Signal>;

  /// `watch_time` returns how long the current state must be observed for an instability to show.
  /// It is called before a flow is declared steady.
  explicit StoppingRule(const StoppingCriteria& criteria, std::function<double()> watch_time = {})
      : criteria_(criteria), watch_time_(std::move(watch_time)), values_(criteria.goals.size()) {}

  /// Examines the signals so far. `spent` is the fraction of the allowed wall time that has been
  /// used. Once it reaches 1, the run ends with the best values available.
  void check(Signals signals, double spent = 0);

  /// Forgets what the signals so far have shown, because the flow has jumped ahead.
  void restart();

  [[nodiscard]] bool is_done() const { return done_; }
  /// Whether the run ended only because its wall time ran out.
  [[nodiscard]] bool is_cut_short() const { return cut_short_; }
  [[nodiscard]] double next_check() const { return next_check_; }
  /// The start of the time average, if there is one.
  [[nodiscard]] std::optional<double> average_from() const { return from_; }
  /// The results of the last check.
  [[nodiscard]] const std::vector<GoalValue>& values() const { return values_; }

  /// Fills in `GoalValue::settling`. That needs a steady flow whose change from the earlier mesh
  /// was clear, and a run that has waited for the slowest mode.
  void find_settling(Signals signals);

  void serialise(Archive& archive);

 private:
  [[nodiscard]] GoalValue value_of(std::size_t goal, const Signal& signal,
                                   const Stationarity& stationarity) const;
  [[nodiscard]] double accuracy_for(std::size_t goal, const GoalValue& value) const;
  [[nodiscard]] bool has_settled(const Signal& signal) const;
  [[nodiscard]] double decay_time() const;
  [[nodiscard]] double least_window() const;
  [[nodiscard]] bool window_holds_transient(std::size_t goal, const Signal& signal) const;
  [[nodiscard]] bool is_steady(std::size_t goal, const Signal& signal);
  /// Each returns whether the run is done.
  bool check_steady(Signals signals);
  bool check_periodic(Signals signals, double spent);
  bool check_cycles(Signals signals, double spent);
  bool check_irregular(Signals signals, double spent);
  void cut_short(Signals signals);

  StoppingCriteria criteria_;
  std::function<double()> watch_time_;
  double next_check_ = 0;
  std::optional<double> from_;
  /// Whether the averaging began on a limit cycle, and is to last a few whole periods. With a
  /// periodic drive, whether it goes on because the cycles vary.
  bool counts_periods_ = false;
  /// Whether the last check found a limit cycle, which need not be averaged like an irregular flow.
  bool has_cycle_ = false;
  bool done_ = false;
  bool cut_short_ = false;
  std::vector<GoalValue> values_;
};

}  // namespace knmesh
