#pragma once

#include <array>
#include <optional>

#include "callbacks/callback.h"
#include "solver/solver.h"

namespace knmesh {

/// The region of reverse flow in a wake or a separation bubble. Vectors are in the case's units.
/// The components of `width` and `asymmetry` are along `axes`.
struct ReverseFlow {
  /// The streamwise direction and two cross-stream directions.
  std::array<Vec, 3> axes{};
  /// The volume in coarsest cells. If it is 0, the other members are meaningless.
  double volume = 0;
  Vec centre{};
  Vec width{};
  /// The side of a cube, or in 2D a square, of that volume. Small bubbles behind several bodies are
  /// far apart, but act as one no wider than this. One unstable bubble is longer than it is wide.
  double packed_width = 0;
  /// The rms speed of all the fluid.
  double speed = 0;
  /// The rms speed weighted by the kinetic energy. It is that of the jet in a wide vessel.
  double stream_speed = 0;
  /// The departure from mirror symmetry in each cross-stream direction, from 0 to about 1.
  Vec asymmetry{};
};

/// All ranks.
ReverseFlow find_reverse_flow(const Solver& solver);

/// Whether the wake's Reynolds number is high enough for an instability.
bool may_be_unstable(const Case& setup, const ReverseFlow& wake);

/// The direction in which to perturb the wake, if it is symmetric and may be unstable.
std::optional<Vec> unbroken_symmetry(const Case& setup, const ReverseFlow& wake);

/// A symmetric case stays symmetric, and appears steady, until round-off errors have grown. This
/// callback perturbs the wake once it has formed. In a stable flow the perturbation decays.
class SymmetryBreaker final : public Callback {
 public:
  explicit SymmetryBreaker(Solver& solver);

  void after_step() override;
  [[nodiscard]] bool watches(Index steps) const override {
    return !finished_ && steps >= next_check_;
  }
  void serialise(Archive& archive) override;
  void summarise(RunSummary& summary, bool finished) override;

 private:
  void plan_next_check();

  Solver& solver_;
  /// Whether the wake has been perturbed, or needs no perturbation.
  bool finished_;
  Index next_check_ = 0;
  /// The wake's age, volume and width at the last check.
  double age_ = 0;
  double volume_ = 0;
  double width_ = 0;
  /// This is negative until the wake is perturbed.
  double perturbed_at_ = -1;
};

}  // namespace knmesh
