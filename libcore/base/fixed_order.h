#pragma once

#include <atomic>
#include <cstdint>
#include <functional>
#include <span>
#include <vector>

namespace knmesh {

/// Tasks that each belong to one thread, in an order that makes the threads wait for each other as
/// seldom as it can. It is for work of some microseconds, where a claim on a task, or a task that
/// moves to another core's cache, would cost as much as the task itself.
class FixedOrder {
 public:
  using Needs = std::function<std::span<const int>(int task)>;

  /// There is a list for each thread. A task needs only tasks of lower numbers, and those that are
  /// in no list count as done.
  FixedOrder(const std::vector<std::vector<int>>& lists, const Needs& needs);

  [[nodiscard]] int threads() const { return static_cast<int>(threads_.size()); }
  [[nodiscard]] std::span<const int> tasks() const { return all_; }

  /// `work` may not throw.
  void run(const std::function<void(int task)>& work);

 private:
  /// Until another thread has done so many of its tasks.
  struct Wait {
    int thread;
    int count;
  };

  struct Turn {
    int task;
    std::vector<Wait> waits;
    /// Whether another thread waits for it.
    bool is_awaited = false;
  };

  /// The turns that a thread has done over all runs, as if each had `kMostTurns`.
  struct alignas(64) Progress {
    std::atomic<std::int64_t> done = 0;
  };

  struct Thread {
    std::vector<Turn> turns;
    Progress progress;
  };

  static constexpr std::int64_t kMostTurns = 1 << 20;

  void take_turns(Thread& thread, std::int64_t before, const std::function<void(int)>& work);

  std::vector<Thread> threads_;
  /// An order for one thread, if no more are to be had.
  std::vector<int> all_;
  std::int64_t runs_ = 0;
};

}  // namespace knmesh
