#pragma once

#include "callbacks/callback.h"
#include "callbacks/extrapolator.h"

namespace knmesh {

/// With `time.accelerate`, skips most of a steady flow's transient. It lets the solver take a
/// window of plain time steps, and then jumps to the state that they lead to.
class Accelerator final : public Callback {
 public:
  /// The length of the first window, in units of length / velocity. It is 0 if the flow has no
  /// steady state to extrapolate to, or if its transient is too short to gain from that.
  static double window(const Case& setup, const Mesh& mesh);

  explicit Accelerator(Solver& solver);

  void before_step() override;
  [[nodiscard]] bool watches(Index steps) const override {
    return interval_ > 0 && steps >= next_sample_;
  }
  void remap(const Remap& /*remap*/) override { forget(); }
  void serialise(Archive& archive) override;

  /// Drops the states of the present window.
  void forget() { extrapolator_.clear(); }
  /// The time from which all steps have been plain.
  [[nodiscard]] double plain_from() const { return plain_from_; }

 private:
  void end_window();
  void stop();

  Solver& solver_;
  Extrapolator extrapolator_;
  /// The steps between the states that are extrapolated, or 0 while there is no acceleration.
  Index interval_ = 0;
  Index next_sample_ = 0;
  /// The change in the last interval before the last jump, or 0.
  double last_change_ = 0;
  double plain_from_ = 0;
};

}  // namespace knmesh
