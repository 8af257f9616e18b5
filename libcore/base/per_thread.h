#pragma once

#include <deque>
#include <utility>

#include "base/parallel.h"

namespace knmesh {

/// A copy for each thread of something that serves one thread at a time, such as a formula.
template <typename Value>
class PerThread {
 public:
  explicit PerThread(Value value) { copies_.push_back(std::move(value)); }

  /// Call before parallel work in which threads ask for their own.
  void prepare() {
    while (std::ssize(copies_) < thread_count()) copies_.push_back(copies_.front());
  }

  [[nodiscard]] const Value& own() const { return copies_[thread_number()]; }

 private:
  std::deque<Value> copies_;
};

}  // namespace knmesh
