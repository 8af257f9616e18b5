#include "base/progress.h"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <utility>

namespace knmesh {

Progress::Progress(std::string label, bool enabled)
    : label_(std::move(label)), enabled_(enabled), terminal_(isatty(STDERR_FILENO) != 0) {}

void Progress::clear() const {
  if (terminal_ && last_shown_ > 0) std::fputs("\r\033[K", stderr);
}

void Progress::update(double fraction, double flow_time, double mlups) {
  if (!enabled_) return;
  const double now = clock_.seconds();
  // Lines thin out as the run goes on, so that a day's log stays short.
  const double interval = terminal_ ? 0.2 : std::clamp(now / 10, 5.0, 600.0);
  if (now - last_shown_ < interval || fraction <= 0) return;
  last_shown_ = now;

  const long left = std::lround(now * (1 - fraction) / fraction);
  const std::string status =
      fmt::format("{:3.0f}%  t = {:.4g}  {:.0f} MLUPS  ETA {}:{:02}:{:02}", 100 * fraction,
                  flow_time, mlups, left / 3600, left / 60 % 60, left % 60);
  std::string line = fmt::format("{}: {}\n", label_, status);
  if (terminal_) {
    constexpr int kWidth = 16;
    const std::string done(std::lround(kWidth * std::min(fraction, 1.0)), '#');
    line = fmt::format("\r{} [{:.<{}}] {}\033[K", label_, done, kWidth, status);
  }
  std::fputs(line.c_str(), stderr);
}

}  // namespace knmesh
