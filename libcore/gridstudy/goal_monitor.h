#pragma once

#include <functional>
#include <string>

#include "base/stopwatch.h"
#include "callbacks/accelerator.h"
#include "results/goal_reader.h"
#include "timeseries/stopping_rule.h"

namespace knmesh {

/// The value of the goal from one run.
struct GoalReading {
  Stationarity stationarity;
  /// See `StoppingRule::scale` and `StoppingRule::magnitude`.
  double scale = 0;
  double magnitude = 0;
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

/// Ends a run once its goal is stationary or its wall time is used up. A transient case runs to
/// `time.end`, unless the wall time runs out first.
class GoalMonitor final : public Callback {
 public:
  struct Settings {
    Goal goal;
    StoppingCriteria criteria;
    bool is_transient = false;
    bool is_warm = false;
    TimeLimit time_limit;
    /// Receives occasional progress messages.
    std::function<void(const std::string&)> note;
  };

  /// `reading` is filled in as the run ends.
  GoalMonitor(Solver& solver, Recorder& recorder, const Accelerator& accelerator, Settings settings,
              GoalReading& reading);

  void after_step() override;
  [[nodiscard]] bool watches(Index steps) const override { return steps % reader_.stride() == 0; }
  [[nodiscard]] bool is_done() const override { return rule_.is_done() || is_out_of_time_; }
  void serialise(Archive& archive) override;
  void summarise(RunSummary& summary, bool finished) override;

 private:
  /// All ranks. The fraction of the allowed wall time that has been used.
  [[nodiscard]] double spent() const;
  [[nodiscard]] double watch_time() const;
  [[nodiscard]] GoalReading transient_reading();
  void check(double spent);
  void show_progress();

  Solver& solver_;
  const Accelerator& accelerator_;
  Settings settings_;
  GoalReading& reading_;
  GoalReader reader_;
  StoppingRule rule_;
  /// The rule sees the goal from this time: after the ramp, and after the last jump of the flow.
  double start_;
  /// This is set only for a transient case.
  bool is_out_of_time_ = false;
  Stopwatch clock_;
  double last_shown_ = 0;
};

}  // namespace knmesh
