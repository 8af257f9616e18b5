#pragma once

#include <vector>

#include "base/task_graph.h"
#include "solver/stepping/level_plan.h"

namespace knmesh {

/// Orders the work of a tick so that a cell's populations come from memory once: the transfers that
/// need its sweep follow it closely.
class Schedule {
 public:
  enum class Work { kSweep, kAverage, kCovered, kFlux, kGhosts, kFittedGhosts };

  struct Task {
    Work work;
    int level;
    /// A block, or a task of a transfer.
    int group;
  };

  /// What other ranks wait for; what needs nothing from them; and what needs their states, or
  /// fitted ones.
  enum Stage { kUrgent, kFree, kLate, kStages };

  /// What it needs to know of a level.
  struct Level {
    const Grid& grid;
    const LevelPart& part;
    const LevelPlan& plan;
    int populations;
    int lanes;
  };

  explicit Schedule(const std::vector<Level>& levels);

  /// Does one stage of a tick in which the levels from `coarsest` on take a step.
  template <typename Do>
  void run(int coarsest, Stage stage, Do&& work) {
    if (stage == kUrgent) graph_.restart();
    const TaskGraph::Goals& goals = goals_[coarsest][stage];
    if (!goals.empty()) graph_.run(goals, [&](int task) { work(tasks_[task]); });
  }

 private:
  class Builder;

  TaskGraph graph_;
  std::vector<Task> tasks_;
  std::vector<std::array<TaskGraph::Goals, kStages>> goals_;
};

}  // namespace knmesh
