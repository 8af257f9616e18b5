#include "base/task_graph.h"

#include "base/flush_to_zero.h"
#include "base/locks.h"
#include "base/parallel.h"
#include "base/prefetch.h"

namespace knmesh {
namespace {

/// The data of a shorter list stays in its thread's cache from one run to the next.
constexpr Index kLeastToSteal = 64;

}  // namespace

int TaskGraph::add(std::span<const int> needs) {
  needs_.insert(needs_.end(), needs.begin(), needs.end());
  first_need_.push_back(std::ssize(needs_));
  return size() - 1;
}

void TaskGraph::restart() {
  if (std::ssize(stamps_) != size()) stamps_ = std::vector<std::atomic<std::int64_t>>(size());
  done_ += 2;
}

void TaskGraph::count_as_done(std::span<const int> tasks) {
  for (const int task : tasks) stamps_[task].store(done_, std::memory_order_relaxed);
}

void TaskGraph::reach(int task, bool wait, const std::function<void(int)>& work) {
  std::atomic<std::int64_t>& stamp = stamps_[task];
  if (std::int64_t seen = stamp.load(std::memory_order_acquire); seen < done_ - 1) {
    for (const int need : needs(task)) {
      if (stamps_[need].load(std::memory_order_acquire) != done_) reach(need, true, work);
    }
    // A task is claimed only once it can run, so no thread waits for one that waits.
    if (stamp.compare_exchange_strong(seen, done_ - 1, std::memory_order_relaxed)) {
      work(task);
      stamp.store(done_, std::memory_order_release);
    }
  }
  if (wait) spin_until([&] { return stamp.load(std::memory_order_acquire) == done_; });
}

void TaskGraph::reach_alone(int task, const std::function<void(int)>& work) {
  if (stamps_[task].load(std::memory_order_relaxed) == done_) return;
  for (const int need : needs(task)) reach_alone(need, work);
  work(task);
  stamps_[task].store(done_, std::memory_order_relaxed);
}

void TaskGraph::look_ahead(std::span<const int> list, Index next) const {
  constexpr Index kAhead = 6;
  if (next + 2 * kAhead >= std::ssize(list)) return;
  fetch_following(&list[next + 2 * kAhead], 1);
  fetch(&first_need_[list[next + 2 * kAhead]]);
  fetch(&stamps_[list[next + kAhead]]);
  fetch(needs_.data() + first_need_[list[next + kAhead] + 1]);
}

void TaskGraph::run(const Goals& goals, const std::function<void(int)>& work) {
  if (goals.size() == 1) {
    const FlushToZero flush;
    for (const int task : goals[0]) reach_alone(task, work);
    return;
  }
  struct alignas(64) Cursor {
    std::atomic<Index> taken;
    std::atomic<Index> stolen;
  };
  const Index parts = std::ssize(goals);
  std::vector<Cursor> cursors(parts);
  parallel_for(parts, 1, [&](Index begin, Index end) {
    const FlushToZero flush;
    for (Index turn = begin; turn < begin + parts; ++turn) {
      const std::vector<int>& list = goals[turn % parts];
      if (turn >= end && std::ssize(list) < kLeastToSteal) continue;
      Cursor& cursor = cursors[turn % parts];
      for (Index next = 0; cursor.taken++ < std::ssize(list);) {
        if (turn < end) look_ahead(list, next);
        reach(list[turn < end ? next++ : std::ssize(list) - ++cursor.stolen], false, work);
      }
    }
  });
}

}  // namespace knmesh
