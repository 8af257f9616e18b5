#include "base/parallel.h"

#include <omp.h>
#include <sched.h>

#include <algorithm>
#include <atomic>
#include <cstdlib>
#include <exception>
#include <numeric>

#include <vector>

namespace knmesh {
namespace {

Index chunk_count(Index count) { return (count + kChunk - 1) / kChunk; }

}  // namespace

void set_thread_count(int count) { omp_set_num_threads(count); }

int thread_count() { return omp_get_max_threads(); }

void share_cores(const std::function<void(std::span<double>)>& add_up) {
  cpu_set_t allowed{};
  const bool known = sched_getaffinity(0, sizeof(allowed), &allowed) == 0;
  std::vector<double> users(CPU_SETSIZE);
  for (int core = 0; core < CPU_SETSIZE; ++core) users[core] = CPU_ISSET(core, &allowed) ? 1 : 0;
  add_up(users);
  // With places, OpenMP has bound this thread to one of them already.
  if (!known || std::getenv("OMP_NUM_THREADS") != nullptr || omp_get_num_places() > 0) return;
  double cores = 1e-9;
  for (int core = 0; core < CPU_SETSIZE; ++core)
    cores += CPU_ISSET(core, &allowed) ? 1 / users[core] : 0;
  set_thread_count(std::clamp(static_cast<int>(cores), 1, thread_count()));
}

int thread_number() { return omp_get_thread_num(); }

void parallel_for(Index count, Index grain, const RangeTask& task) {
  const auto parts = static_cast<int>(std::min<Index>(count / grain, thread_count()));
  if (parts <= 1) {
    if (count > 0) task(0, count);
    return;
  }
  std::exception_ptr failure;
  int failed_part = parts;
  // The team keeps its full size: resizing it between regions makes libgomp end and start threads.
#pragma omp parallel for schedule(static, 1)
  for (int part = 0; part < parts; ++part) {
    try {
      task(count * part / parts, count * (part + 1) / parts);
    } catch (...) {
#pragma omp critical(knmesh_failure)
      if (part < failed_part) {
        failed_part = part;
        failure = std::current_exception();
      }
    }
  }
  if (failure) std::rethrow_exception(failure);
}

bool in_team(int threads, const std::function<void(int)>& task) {
  bool enough = false;
#pragma omp parallel
  if (omp_get_num_threads() >= threads && omp_get_thread_num() < threads) {
    if (omp_get_thread_num() == 0) enough = true;
    task(omp_get_thread_num());
  }
  return enough;
}

void parallel_turns(Index count, const std::function<void(const NextTurn& next)>& worker) {
  std::atomic<Index> taken = 0;
  std::exception_ptr failure;
  Index failed_item = count;
  parallel_for(count, 1, [&](Index /*begin*/, Index /*end*/) {
    Index item = -1;
    try {
      worker([&] {
        item = taken++;
        return item < count ? std::optional(item) : std::nullopt;
      });
    } catch (...) {
#pragma omp critical(knmesh_failure)
      if (!failure || item < failed_item) {
        failed_item = item;
        failure = std::current_exception();
      }
    }
  });
  if (failure) std::rethrow_exception(failure);
}

void parallel_each(Index count, const std::function<void(Index item)>& task) {
  parallel_turns(count, [&](const NextTurn& next) {
    while (const std::optional<Index> item = next()) task(*item);
  });
}

void parallel_chunks(Index count, const RangeTask& task) {
  parallel_for(chunk_count(count), 16, [&](Index first, Index last) {
    for (Index chunk = first; chunk < last; ++chunk) {
      task(chunk * kChunk, std::min(count, (chunk + 1) * kChunk));
    }
  });
}

double parallel_sum(Index count, const std::function<double(Index begin, Index end)>& term) {
  std::vector<double> terms(chunk_count(count));
  parallel_chunks(count, [&](Index begin, Index end) { terms[begin / kChunk] = term(begin, end); });
  return std::accumulate(terms.begin(), terms.end(), 0.0);
}

}  // namespace knmesh
