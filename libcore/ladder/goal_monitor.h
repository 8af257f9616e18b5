#pragma once

#include <functional>
#include <string>

#include "base/stopwatch.h"
#include "ladder/goal_reader.h"
#include "ladder/stopping_rule.h"

namespace knmesh {

/// What a run has found for its goal.
struct GoalReading {
  Settling settling;
  /// As `StoppingRule::scale`.
  double scale = 0;
  bool is_cut_short = false;
};

/// The wall time of a run.
struct Allowance {
  double most_seconds = kInfinity;
  /// The share of that after which the run makes way for a finer one, if its value is of any use.
  double share = 1;
};

/// Ends a run once its goal has settled, or its wall time is up. A transient case runs to its own
/// end, unless that takes too long.
class GoalMonitor final : public Callback {
 public:
  struct Orders {
    Goal goal;
    StoppingTerms terms;
    bool is_transient = false;
    bool is_warm = false;
    Allowance allowance;
    /// Gets a line on the run's progress now and then.
    std::function<void(const std::string&)> note;
  };

  /// `reading` is filled in as the run ends.
  GoalMonitor(Solver& solver, Recorder& recorder, Orders orders, GoalReading& reading);

  void after_step() override;
  [[nodiscard]] bool watches(Index steps) const override { return steps % reader_.stride() == 0; }
  [[nodiscard]] bool is_done() const override { return rule_.is_done() || is_out_of_time_; }
  void keep(Archive& archive) override;
  void sum_up(RunSummary& summary, bool finished) override;

 private:
  /// All ranks.
  [[nodiscard]] double spent() const;
  [[nodiscard]] double watch_time() const;
  [[nodiscard]] GoalReading transient_reading();
  void show_progress();

  Solver& solver_;
  Orders orders_;
  GoalReading& reading_;
  GoalReader reader_;
  StoppingRule rule_;
  /// Only for a transient case.
  bool is_out_of_time_ = false;
  Stopwatch clock_;
  double last_shown_ = 0;
};

}  // namespace knmesh
