#pragma once

#include "base/archive.h"
#include "callbacks/records.h"
#include "mesh/remap.h"

namespace knmesh {

/// A hook into the time loop. All ranks call each method together.
class Callback {
 public:
  Callback() = default;
  Callback(const Callback&) = delete;
  Callback& operator=(const Callback&) = delete;
  virtual ~Callback() = default;

  /// Called only if another step follows, and so the place to change the flow.
  virtual void before_step() {}
  virtual void after_step() {}
  /// Whether those two must be called at this step count. If no callback needs the calls, the
  /// solver may take two steps at once.
  [[nodiscard]] virtual bool watches(Index /*steps*/) const { return true; }
  /// Whether the run may stop before its last step.
  [[nodiscard]] virtual bool is_done() const { return false; }
  /// Transfers any per-cell data to the solver's new mesh.
  virtual void remap(const Remap& /*remap*/) {}
  /// Saves or restores the callback's state.
  virtual void serialise(Archive& /*archive*/) {}
  /// Adds the callback's results to the summary. `finished` is false for a checkpoint.
  virtual void summarise(RunSummary& /*summary*/, bool /*finished*/) {}
};

}  // namespace knmesh
