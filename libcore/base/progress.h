#pragma once

#include <string>

#include "base/stopwatch.h"

namespace knmesh {

/// Reports a long job on standard error: a bar on a terminal, and plain lines otherwise.
class Progress {
 public:
  Progress(std::string label, bool enabled);
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;
  ~Progress() { clear(); }

  /// Takes the bar off the terminal until the next update.
  void clear() const;

  /// Cheap enough for every step: it prints only now and then.
  void update(double fraction, double flow_time, double mlups);

 private:
  std::string label_;
  bool enabled_;
  bool terminal_;
  double last_shown_ = 0;
  Stopwatch clock_;
};

}  // namespace knmesh
