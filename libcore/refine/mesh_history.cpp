#include "refine/mesh_history.h"

#include <algorithm>

namespace knmesh {

double MeshHistory::mean_effective_cells() const {
  if (times.back() == times.front()) return effective_cells.back();
  double sum = 0;
  for (std::size_t k = 1; k < times.size(); ++k)
    sum += effective_cells[k - 1] * (times[k] - times[k - 1]);
  // Rounding may not take a mean of meshes at the budget past it.
  return std::min(sum / (times.back() - times.front()), std::ranges::max(effective_cells));
}

void MeshFrames::offer(double time, const Splits& splits) {
  if (!frames_.empty() && time - frames_.back().time < spacing_) return;
  frames_.push_back({time, splits});
  if (std::ssize(frames_) <= most_) return;
  // No more than `most_` frames can be this far apart.
  spacing_ = 1.5 * (time - frames_.front().time) / most_;
  std::vector<Frame> thinned;
  for (Frame& frame : frames_) {
    if (thinned.empty() || frame.time - thinned.back().time >= spacing_)
      thinned.push_back(std::move(frame));
  }
  frames_ = std::move(thinned);
}

}  // namespace knmesh
