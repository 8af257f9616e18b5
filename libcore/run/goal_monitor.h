#pragma once

#include <functional>
#include <string>

#include "base/stopwatch.h"
#include "callbacks/accelerator.h"
#include "results/goal_reader.h"
#include "timeseries/stopping_rule.h"

namespace knmesh {

/// The values of the goals from one run.
struct GoalReading {
  std::vector<GoalValue> values;
  bool is_cut_short = false;
  /// Whether the flow has a wake that is, or may become, unsteady.
  bool may_be_unstable = false;
};

/// The limit on the wall time of a run.
struct TimeLimit {
  double most_seconds = kInfinity;
  /// After this fraction of the limit, an irregular flow with a usable average leaves the rest
  /// to finer meshes.
  double fraction = 1;
};

/// Local time steps have met a flow that may not be steady, and would falsify it.
struct UnsteadyFlowError : std::exception {};

/// Ends a run once its goals are stationary or its wall time is used up. A transient case runs to
/// `time.end`, unless the wall time runs out first.
class GoalMonitor final : public Callback {
 public:
  struct Settings {
    std::vector<Goal> goals;
    StoppingCriteria criteria;
    bool is_transient = false;
    /// The shedding periods for which a wake that could be unstable must stay steady.
    double watched_periods = 0;
    TimeLimit time_limit;
    /// Receives occasional progress messages.
    std::function<void(const std::string&)> note;
  };

  /// `reading` is filled in as the run ends.
  GoalMonitor(Solver& solver, Recorder& recorder, const Accelerator& accelerator, Settings settings,
              GoalReading& reading);

  void after_step() override;
  [[nodiscard]] bool watches(Index steps) const override;
  [[nodiscard]] bool is_done() const override { return rule_.is_done() || is_out_of_time_; }
  void remap(const Remap& /*remap*/) override;
  void serialise(Archive& archive) override;
  void summarise(RunSummary& summary, bool finished) override;

 private:
  /// All ranks. The fraction of the allowed wall time that has been used.
  [[nodiscard]] double spent() const;
  /// The step at which the current cycle of a periodic drive ends, and otherwise -1.
  [[nodiscard]] Index check_step() const;
  /// The likely shedding period of a wake that could be unstable, and otherwise 0.
  [[nodiscard]] double wake_period() const;
  /// The rule goes by the time on the finest level, which lags with local time steps.
  [[nodiscard]] double now() const { return pace_ * solver_.time(); }
  [[nodiscard]] std::vector<Signal> signals();
  [[nodiscard]] GoalValue transient_value(std::size_t goal);
  void check(double spent);
  void show_progress();

  Solver& solver_;
  const Accelerator& accelerator_;
  Settings settings_;
  GoalReading& reading_;
  std::vector<GoalReader> readers_;
  StoppingRule rule_;
  double pace_;
  /// The rule sees the goal from this time: after the ramp, and after the last jump of the flow.
  double start_;
  /// This is set only for a transient case.
  bool is_out_of_time_ = false;
  Stopwatch clock_;
  double last_shown_ = 0;
};

}  // namespace knmesh
