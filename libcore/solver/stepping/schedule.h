#pragma once

#include <vector>

#include <optional>
#include "base/prefetch.h"
#include "solver/boundary/boundaries.h"
#include "solver/stepping/level_plan.h"
#include "solver/stepping/stage_plan.h"

namespace knmesh {

/// Orders the work of a tick, which is one step of the finest level and of all that begin theirs
/// with it. A cell's populations come from memory once: the transfers and the boundary conditions
/// that need its sweep follow it closely.
class Schedule {
 public:
  enum class Work {
    kSweep,
    kAverage,
    kCovered,
    kFlux,
    kGhosts,
    kFittedGhosts,
    kCapture,
    kGather,
    kApplyLocally,
    kApply
  };

  struct Task {
    Work work;
    int level;
    /// A block, or a task of a transfer.
    int group;
    /// Of a sweep that is split.
    std::optional<SplitSweeps::Part> part = {};
  };

  enum Stage {
    /// These tasks produce the states, and then the populations, that other ranks wait for.
    kBeforeStates,
    kBeforeHalo,
    /// These tasks need nothing from other ranks.
    kFree,
    /// These need fitted states or other ranks' states, and then other ranks' populations.
    kAfterStates,
    kAfterHalo,
    kStages
  };

  /// The data that the schedule needs from a level.
  struct Level {
    const Grid& grid;
    const LevelPart& part;
    const LevelPlan& plan;
    std::span<const BlockWork> work;
    int populations;
    int lanes;
  };

  /// See `LevelSteps::last_in_step`.
  Schedule(const std::vector<Level>& levels, int last_in_step);

  /// Whether any stage is so small that it may or may not gain from more threads.
  [[nodiscard]] bool has_choice() const { return has_choice_; }

  /// Runs one stage of a tick in which the levels from `coarsest` on take a step. It calls
  /// `work(task, threads)` for each task. A small stage uses more threads if `eager` is set.
  template <typename Do>
  void run(int coarsest, Stage stage, bool eager, Do&& work) {
    if (stage == kBeforeStates) graph_.restart();
    StagePlan& plan = plans_[coarsest][stage];
    if (eager && plan.eager) {
      plan.eager->run([&](int task) { work(tasks_[task], plan.eager->threads()); });
      graph_.count_as_done(plan.eager->tasks());
    } else if (!plan.goals.empty()) {
      graph_.run(plan.goals, [&](int task) {
        fetch_following(&tasks_[task], 1);
        work(tasks_[task], static_cast<int>(plan.goals.size()));
      });
    }
  }

 private:
  class Builder;

  TaskGraph graph_;
  std::vector<Task> tasks_;
  std::vector<std::array<StagePlan, kStages>> plans_;
  bool has_choice_ = false;
};

}  // namespace knmesh
