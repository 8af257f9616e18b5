#include "base/timings.h"

#include <atomic>
#include <utility>

namespace knmesh::timings {
namespace {

struct Clocks {
  Stopwatch since_start;
  bool enabled = false;
  Phase current = Phase::kInput;
  /// When the current phase began.
  double began = 0;
  alignas(64) std::array<std::atomic<double>, kPhaseNames.size()> seconds{};

  void add(Phase phase, double amount) {
    seconds[static_cast<int>(phase)].fetch_add(amount, std::memory_order_relaxed);
  }

  /// Returns the phase that ends.
  Phase change_to(Phase next) {
    const double now = since_start.seconds();
    add(current, now - std::exchange(began, now));
    return std::exchange(current, next);
  }
};
Clocks clocks;

}  // namespace

void enable() {
  clocks.enabled = true;
  clocks.change_to(Phase::kOther);
}

Seconds totals() {
  clocks.change_to(clocks.current);
  Seconds result{};
  for (std::size_t k = 0; k < result.size(); ++k) result[k] = clocks.seconds[k];
  return result;
}

Scope::Scope(Phase phase) {
  if (clocks.enabled) outer_ = clocks.change_to(phase);
}

Scope::~Scope() {
  if (outer_) clocks.change_to(*outer_);
}

TaskScope::TaskScope(Phase phase, int threads) : phase_(phase), threads_(threads) {
  if (clocks.enabled) clock_.emplace();
}

TaskScope::~TaskScope() {
  if (!clock_) return;
  const double share = clock_->seconds() / threads_;
  clocks.add(phase_, share);
  clocks.add(clocks.current, -share);
}

}  // namespace knmesh::timings
