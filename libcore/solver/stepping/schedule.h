#pragma once

#include <vector>

#include "base/task_graph.h"
#include "solver/boundary/boundaries.h"
#include "solver/stepping/level_plan.h"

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
    kGather,
    kApply,
    kCorrect
  };

  struct Task {
    Work work;
    int level;
    /// A block, or a task of a transfer.
    int group;
  };

  enum Stage {
    /// What other ranks wait for, and what needs nothing from them.
    kUrgent,
    kFree,
    /// What needs their states, or fitted ones; and what needs their populations.
    kAfterStates,
    kAfterHalo,
    /// What needs the sums of a whole step of the coarsest level.
    kAfterSums,
    kStages
  };

  /// What it needs to know of a level.
  struct Level {
    const Grid& grid;
    const LevelPart& part;
    const LevelPlan& plan;
    std::span<const BlockDuties> duties;
    int populations;
    int lanes;
  };

  explicit Schedule(const std::vector<Level>& levels);

  /// Does one stage of a tick in which the levels from `coarsest` on take a step, by
  /// `work(task, threads)`.
  template <typename Do>
  void run(int coarsest, Stage stage, Do&& work) {
    if (stage == kUrgent) graph_.restart();
    const TaskGraph::Goals& goals = goals_[coarsest][stage];
    if (!goals.empty())
      graph_.run(goals, [&](int task) { work(tasks_[task], static_cast<int>(goals.size())); });
  }

 private:
  class Builder;

  TaskGraph graph_;
  std::vector<Task> tasks_;
  std::vector<std::array<TaskGraph::Goals, kStages>> goals_;
};

}  // namespace knmesh
