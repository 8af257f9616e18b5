#include "base/fixed_order.h"

#include <algorithm>
#include <map>

#include "base/flush_to_zero.h"
#include "base/locks.h"
#include "base/parallel.h"

namespace knmesh {
namespace {

struct Place {
  int thread = 0;
  /// How often the longest chain of its needs passes from one thread to another.
  int handovers = 0;
  /// Whether another thread needs it, or needs what it leads to.
  bool is_urgent = false;
  int position = 0;
};

std::map<int, Place> find_places(const std::vector<std::vector<int>>& lists,
                                 const FixedOrder::Needs& needs) {
  std::map<int, Place> places;
  for (int thread = 0; thread < std::ssize(lists); ++thread) {
    for (const int task : lists[thread]) places[task].thread = thread;
  }
  const auto for_each_need = [&](int task, auto&& visit) {
    for (const int need : needs(task)) {
      if (const auto found = places.find(need); found != places.end()) visit(found->second);
    }
  };
  std::vector<int> tasks;
  for (auto& entry : places) {
    tasks.push_back(entry.first);
    Place& place = entry.second;
    for_each_need(entry.first, [&](const Place& need) {
      place.handovers =
          std::max(place.handovers, need.handovers + (need.thread == place.thread ? 0 : 1));
    });
  }
  for (std::size_t k = tasks.size(); k-- > 0;) {
    for_each_need(tasks[k], [&place = places[tasks[k]]](Place& need) {
      need.is_urgent = need.is_urgent || place.is_urgent || need.thread != place.thread;
    });
  }
  return places;
}

}  // namespace

// A task waits only for tasks with fewer handovers, so no two threads can wait for each other.
FixedOrder::FixedOrder(const std::vector<std::vector<int>>& lists, const Needs& needs)
    : threads_(lists.size()) {
  std::map<int, Place> places = find_places(lists, needs);
  for (const auto& entry : places) all_.push_back(entry.first);
  std::vector<int> order = all_;
  std::ranges::stable_sort(order, {}, [&](int task) {
    return std::pair(places[task].handovers, !places[task].is_urgent);
  });
  std::vector known(lists.size(), std::vector<int>(lists.size()));
  for (const int task : order) {
    Place& place = places[task];
    Turn turn{task, {}};
    for (const int need : needs(task)) {
      const auto found = places.find(need);
      if (found == places.end() || found->second.thread == place.thread) continue;
      const Place& other = found->second;
      int& count = known[place.thread][other.thread];
      if (count > other.position) continue;
      count = other.position + 1;
      turn.waits.push_back({other.thread, count});
      threads_[other.thread].turns[other.position].is_awaited = true;
    }
    place.position = static_cast<int>(threads_[place.thread].turns.size());
    threads_[place.thread].turns.push_back(std::move(turn));
  }
}

void FixedOrder::take_turns(Thread& thread, std::int64_t before,
                            const std::function<void(int)>& work) {
  std::int64_t done = before;
  for (const Turn& turn : thread.turns) {
    for (const Wait& wait : turn.waits) {
      spin_until([&] {
        return threads_[wait.thread].progress.done.load(std::memory_order_acquire) >=
               before + wait.count;
      });
    }
    work(turn.task);
    ++done;
    if (turn.is_awaited) thread.progress.done.store(done, std::memory_order_release);
  }
}

void FixedOrder::run(const std::function<void(int)>& work) {
  const std::int64_t before = ++runs_ * kMostTurns;
  const bool ran = in_team(static_cast<int>(threads_.size()), [this, before, &work](int thread) {
    const FlushToZero flush;
    take_turns(threads_[thread], before, work);
  });
  if (ran) return;
  const FlushToZero flush;
  for (const int task : all_) work(task);
}

}  // namespace knmesh
