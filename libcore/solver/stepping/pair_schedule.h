#pragma once

#include <vector>

#include "base/task_graph.h"
#include "solver/stepping/schedule.h"

namespace knmesh {

/// Orders two steps of a uniform grid as one pass through memory: the second follows the first by a
/// plane of cells, which are then still in cache.
///
/// That needs steps between which nothing is summed. So all the grid's boundary conditions must be
/// local, as those of a closed box or a periodic channel are.
class PairSchedule {
 public:
  struct Task {
    /// A sweep, or the local conditions.
    Schedule::Work work;
    int block;
    /// 0 or 1.
    int turn;
  };

  /// Whether a level's conditions allow it, and it is large enough to gain.
  static bool suits(const Schedule::Level& level);

  explicit PairSchedule(const Schedule::Level& level);

  /// By `work(task, threads)`.
  template <typename Do>
  void run(Do&& work) {
    graph_.restart();
    graph_.run(goals_, [&](int task) { work(tasks_[task], static_cast<int>(goals_.size())); });
  }

 private:
  TaskGraph graph_;
  std::vector<Task> tasks_;
  TaskGraph::Goals goals_;
};

}  // namespace knmesh
