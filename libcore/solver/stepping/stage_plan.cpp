#include "solver/stepping/stage_plan.h"

#include <algorithm>

#include "base/parallel.h"

namespace knmesh {
namespace {

/// A stage gets a thread for this many populations. With fewer, passing cache lines between cores
/// may cost more than a thread saves, and then the choice is left to a `ThreadTrial`.
constexpr Index kPopulationsPerThread = 120'000;
constexpr Index kPopulationsPerEagerThread = 15'000;
/// Up to this size, a thread's part of the flow stays in its cache, in whatever order it is taken.
constexpr Index kMostEagerPopulations = 250'000;

/// A thread takes one plane after another, and needs about six of them in cache. Where a plane has
/// more populations than this, as in a wall across z, it takes a slab of planes along y instead.
constexpr Index kPopulationsPerPlane = 2'500'000;
constexpr int kSlab = 12;

/// Reorders tasks that are sorted by z.
void form_slabs(std::span<const TaskPlace> places, std::vector<int>& tasks) {
  for (auto first = tasks.begin(); first != tasks.end();) {
    const int z = places[*first].z;
    const auto planes = [&](int count) {
      return std::find_if(first, tasks.end(),
                          [&](int task) { return places[task].z >= z + count; });
    };
    auto end = planes(1);
    Index populations = 0;
    for (auto task = first; task != end; ++task) populations += places[*task].populations;
    if (populations > kPopulationsPerPlane) {
      end = planes(kSlab);
      std::stable_sort(first, end, [&](int a, int b) { return places[a].y < places[b].y; });
    }
    first = end;
  }
}

/// Boundary work that needs another thread's last sweeps comes last. Any sooner, it would take
/// those sweeps over, and leave that thread idle.
void defer_shared_boundaries(const TaskGraph& graph, std::span<const TaskPlace> places,
                             TaskGraph::Goals& lists) {
  constexpr int kNobody = -1;
  constexpr int kShared = -2;
  std::vector<int> owners(places.size(), kNobody);
  for (int list = 0; list < std::ssize(lists); ++list) {
    for (const int task : lists[list]) owners[task] = list;
  }
  for (int task = 0; task < std::ssize(owners); ++task) {
    if (owners[task] == kNobody || !places[task].at_boundary) continue;
    for (const int need : graph.needs(task)) {
      if (owners[need] != kNobody && owners[need] != owners[task]) owners[task] = kShared;
    }
  }
  for (std::vector<int>& list : lists)
    std::ranges::stable_partition(list, [&](int task) { return owners[task] != kShared; });
}

/// Gives each thread consecutive tasks, with an equal part of their `total` populations.
TaskGraph::Goals shared_out(std::span<const TaskPlace> places, const std::vector<int>& tasks,
                            Index total, Index threads) {
  TaskGraph::Goals lists(threads);
  Index before = 0;
  for (const int task : tasks) {
    const Index own = places[task].populations + 1;
    lists[(before + own / 2) * threads / total].push_back(task);
    before += own;
  }
  return lists;
}

}  // namespace

StagePlan plan_stage(const TaskGraph& graph, std::span<const TaskPlace> places,
                     const std::vector<int>& tasks) {
  StagePlan plan;
  if (tasks.empty()) return plan;
  Index total = 0;
  for (const int task : tasks) total += places[task].populations + 1;
  const auto threads_for = [&](Index each) {
    return std::clamp<Index>(total / each, 1, thread_count());
  };
  plan.goals = shared_out(places, tasks, total, threads_for(kPopulationsPerThread));
  for (std::vector<int>& list : plan.goals) form_slabs(places, list);
  defer_shared_boundaries(graph, places, plan.goals);

  const Index eager = threads_for(kPopulationsPerEagerThread);
  if (eager > 1 && total <= eager * kMostEagerPopulations)
    plan.eager.emplace(shared_out(places, tasks, total, eager),
                       [&](int task) { return graph.needs(task); });
  return plan;
}

}  // namespace knmesh
