#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <random>

#include "base/exact_sum.h"
#include "base/fixed_order.h"
#include "base/locks.h"
#include "base/parallel.h"
#include "base/task_graph.h"

namespace knmesh::test {
namespace {

TEST(ExactSum, DoesNotDependOnTheOrderOrTheGrouping) {
  std::mt19937 random(1);
  std::vector<double> terms(10'000);
  long double exact = 0;
  for (double& term : terms) {
    term = std::ldexp(std::normal_distribution()(random), -static_cast<int>(random() % 40));
    exact += term;
  }
  ExactSum<> first;
  for (const double term : terms) first += term;
  EXPECT_NEAR(first.value(), static_cast<double>(exact), 3e-14);

  std::shuffle(terms.begin(), terms.end(), random);
  std::array<ExactSum<>, 3> parts;
  for (const double term : terms) parts[random() % 3] += term;
  parts[2].add(parts[0]);
  parts[2].add(parts[1]);
  EXPECT_EQ(parts[2].value(), first.value());

  ExactSum<> at_once;
  at_once.add_all(terms.data(), 4003);
  at_once.add_all(terms.data() + 4003, std::ssize(terms) - 4003);
  EXPECT_EQ(at_once.parts, first.parts);
}

TEST(ParallelTurns, RethrowTheFailureOfTheEarliestItem) {
  const int usual = thread_count();
  set_thread_count(4);
  for (int round = 0; round < 20; ++round) {
    try {
      parallel_each(100, [](Index item) {
        if (item >= 40) throw std::runtime_error(std::to_string(item));
      });
      ADD_FAILURE();
    } catch (const std::runtime_error& error) {
      EXPECT_STREQ(error.what(), "40");
    }
  }
  set_thread_count(usual);
}

TEST(FixedOrder, DoesEachTaskOnceAndAfterItsNeedsOnAnyThreads) {
  constexpr int kTasks = 60;
  std::mt19937 random(3);
  // Task 0 is in no list, and so counts as done.
  std::vector<std::vector<int>> needs(kTasks);
  std::vector<std::vector<int>> lists(3);
  for (int task = 1; task < kTasks; ++task) {
    needs[task] = {static_cast<int>(random() % task), std::max(task - 5, 0)};
    lists[random() % 3].push_back(task);
  }
  FixedOrder order(lists, [&](int task) { return std::span<const int>(needs[task]); });
  const int usual = thread_count();
  std::vector<std::atomic<int>> done(kTasks);
  std::atomic<int> early = 0;
  for (const int threads : {3, 2, 5, 1}) {
    set_thread_count(threads);
    const int run = ++done[0];
    order.run([&](int task) {
      for (const int need : needs[task]) early += done[need] == run ? 0 : 1;
      ++done[task];
    });
    EXPECT_EQ(std::count(done.begin(), done.end(), run), kTasks) << threads;
  }
  EXPECT_EQ(early, 0);
  set_thread_count(usual);
}

TEST(TaskGraph, DoesEachNeededTaskOnceAndAfterItsNeeds) {
  constexpr int kTasks = 3000;
  std::mt19937 random(2);
  TaskGraph graph;
  graph.add({});  // Nothing needs this one.
  graph.add({});
  for (int task = 2; task < kTasks; ++task)
    graph.add(std::array{1 + static_cast<int>(random() % (task - 1)), std::max(task - 7, 1)});
  const int usual = thread_count();
  for (const int threads : {1, 2, 5}) {
    set_thread_count(threads);
    TaskGraph::Goals goals(3);
    for (int task = kTasks - 1; task > 0; --task) goals[random() % 3].push_back(task);
    std::vector<std::atomic<int>> done(kTasks);
    std::atomic<int> early = 0;
    graph.restart();
    for (int again = 0; again < 2; ++again) {
      graph.run(goals, [&](int task) {
        for (const int need : graph.needs(task)) early += 1 - done[need];
        ++done[task];
      });
    }
    EXPECT_EQ(early, 0);
    EXPECT_EQ(done[0], 0);
    EXPECT_EQ(std::count(done.begin(), done.end(), 1), kTasks - 1);
  }
  set_thread_count(usual);
}

TEST(Locks, KeepThreadsFromEachOthersNumbers) {
  const int usual = thread_count();
  set_thread_count(3);
  Locks locks(3);
  std::array<int, 3> counts{};
  const std::array<std::array<int, 2>, 3> wanted{{{0, 1}, {1, 2}, {0, 2}}};
  parallel_for(3, 1, [&](Index begin, Index end) {
    for (Index k = 20'000 * begin; k < 20'000 * end; ++k) {
      const Locks::Guard guard(locks, wanted[k / 20'000]);
      for (const int number : wanted[k / 20'000]) ++counts[number];
    }
  });
  set_thread_count(usual);
  EXPECT_EQ(counts, (std::array{40'000, 40'000, 40'000}));
}

}  // namespace
}  // namespace knmesh::test
