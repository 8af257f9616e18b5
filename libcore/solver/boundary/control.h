#pragma once

#include <span>
#include <vector>

#include "case/level_steps.h"
#include "solver/boundary/links/condition.h"
#include "solver/boundary/ports/windkessels.h"

namespace knmesh {

/// The fluxes between the fluid and a patch during one step of the coarsest level. They are summed
/// over all levels and ranks, in the coarsest level's lattice units.
struct PatchExchange {
  /// The mass that entered through a face or a port, and the mean excess density there.
  double inflow = 0;
  double density = 0;
  /// The mass leakage of a wall, before the wall mass correction.
  double leak = 0;
  /// See `PatchTally::rim_inflow`.
  double rim_inflow = 0;
  /// The momentum given to a wall, and its moment about the body's centre.
  Vec momentum{};
  Vec moment{};
};

/// Turns the sums over whole patches into density shifts, once in each step of the coarsest level:
///
///  - A body's mass leakage, from interpolation and sliding, is cancelled evenly over its wall.
///  - An inlet port is corrected to its prescribed flow rate.
///  - The outlets are made non-reflecting (see `outlet_shifts`), or follow their `Windkessels`.
///
/// It also tells far-field inlets the force on the bodies.
///
/// Ports and faces on the coarsest level receive their shifts at once, as corrections. Finer levels
/// and all walls have already stepped, using the previous shifts as feedback. Walls and inlets then
/// correct the difference, so the mass is exact after every step.
///
/// The tables have a row for each level and a column for each patch, and are equal on all ranks.
class BoundaryControl {
 public:
  /// `responses` holds each `Condition::response`, summed over ranks. `setup` must outlive this.
  BoundaryControl(const Case& setup, double coarsest_spacing, std::vector<PatchTally> responses);

  /// `time` is the middle of the step.
  void update(std::span<const PatchTally> tallies, double time, std::span<PatchExchange> exchanges);

  [[nodiscard]] std::span<const Feedback> feedback(int level) const {
    return std::span(feedback_).subspan(at(level, 0), patches_.size());
  }
  [[nodiscard]] std::span<const double> corrections(int level) const {
    return std::span(corrections_).subspan(at(level, 0), patches_.size());
  }

  /// The excess density that the outlets have added to their pressure, to let sound leave.
  [[nodiscard]] double outlet_shift() const { return outlet_shift_; }

  /// The level of the `OutletNetwork`, in the case's units.
  [[nodiscard]] double windkessel_level() const { return windkessels_ ? windkessels_->level() : 0; }

  void serialise(BoundaryHistory& history);

 private:
  [[nodiscard]] int at(int level, int patch) const { return level * patches_.size() + patch; }
  /// The weight of a level's sums. It is a cell's volume in coarsest cells, over the level's pace.
  [[nodiscard]] double volume(int level) const {
    return std::ldexp(1.0, -level * setup_.dimension) / steps_.pace(level);
  }
  [[nodiscard]] double steps(int level) const { return steps_.count(level); }
  /// The mass that a unit shift of a patch adds on one level during a step of the coarsest level.
  [[nodiscard]] double weight(int level, int patch) const;
  [[nodiscard]] double inflow_before_shifts(std::span<const PatchTally> tallies, int patch) const;

  /// Corrects a level's last steps to a mean of `shift`, which a finer level also uses next time.
  void set_shift(int level, int patch, double shift);
  void set_relaxed_shift(int level, int patch, double shift);
  void correct_wall_mass(std::span<const PatchTally> tallies);
  /// Returns the mass that the inlet brings in.
  double control_inlet(std::span<const PatchTally> tallies, int patch, double time);
  [[nodiscard]] std::vector<OutletSums> outlet_sums(std::span<const PatchTally> tallies) const;
  void shift_outlet(int patch, const OutletShift& shift);
  void shift_outlets(std::span<const PatchTally> tallies, double inflow);
  void follow_windkessels(std::span<const PatchTally> tallies, double inflow, double time);
  void follow_body_force(std::span<const PatchExchange> exchanges);
  void share_body_force();
  [[nodiscard]] PatchExchange exchange_of(std::span<const PatchTally> tallies, int patch) const;

  const Case& setup_;
  Patches patches_;
  LatticeUnits units_;
  std::vector<PatchTally> responses_;
  int levels_;
  LevelSteps steps_;
  std::vector<int> outlets_;
  std::optional<Windkessels> windkessels_;
  /// Whether any outlet has leaves on a finer level, which delays the shifts (`LocalImpedance`).
  bool outlets_lag_ = false;
  /// The flow rate of each port, if it is an inlet with a constant rate.
  std::vector<std::optional<double>> flow_rates_;
  std::vector<Feedback> feedback_;
  std::vector<double> corrections_;
  /// The total shift of the current step, without the corrections and with them.
  std::vector<double> fed_back_;
  std::vector<double> applied_;
  /// `Feedback::body_force`, and the number of steps that it is the mean of.
  Vec body_force_{};
  double steps_in_mean_ = 0;
  double outlet_shift_ = 0;
};

}  // namespace knmesh
