#pragma once

#include <atomic>
#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "base/vec.h"

namespace knmesh {

/// Small tasks that need each other. A thread that is asked for one first does what that needs, so
/// data is used again while it is in cache, and no barrier lies between the kinds of work.
class TaskGraph {
 public:
  /// For each thread, tasks in the order in which it should take them. A thread that is done takes
  /// from the ends of the others' lists, if those are long.
  using Goals = std::vector<std::vector<int>>;

  /// Returns the task's number. It may need only earlier ones.
  int add(std::span<const int> needs);

  [[nodiscard]] int size() const { return static_cast<int>(first_need_.size()) - 1; }
  [[nodiscard]] std::span<const int> needs(int task) const {
    return {needs_.begin() + first_need_[task], needs_.begin() + first_need_[task + 1]};
  }

  /// Counts every task as still to do.
  void restart();

  /// Counts tasks as done that have been run in another way.
  void count_as_done(std::span<const int> tasks);

  /// Does the goals and all that they need, each once since the restart. `work` may not throw.
  void run(const Goals& goals, const std::function<void(int task)>& work);

 private:
  /// With `wait`, it returns only once the task is done, by whichever thread.
  void reach(int task, bool wait, const std::function<void(int)>& work);
  /// Fetches what the next few tasks of a list will need of these tables.
  void look_ahead(std::span<const int> list, Index next) const;
  /// Without claims, each of which waits for all stores before it.
  void reach_alone(int task, const std::function<void(int)>& work);

  std::vector<int> needs_;
  std::vector<Index> first_need_{0};
  /// `done_` once a task is done, and one less while it runs.
  std::vector<std::atomic<std::int64_t>> stamps_;
  std::int64_t done_ = 0;
};

}  // namespace knmesh
