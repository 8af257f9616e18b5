#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "base/archive.h"
#include "mesh/remap.h"
#include "physics/units.h"
#include "solver/bulk_force.h"
#include "solver/stepping/stepper.h"

namespace knmesh {

/// What the fluid exerts on a wall, in the case's units. The torque is about the body's centre.
struct Load {
  Vec force{};
  Vec torque{};

  Load& operator+=(const Load& other) {
    return *this = {force + other.force, torque + other.torque};
  }
  friend Load operator*(double factor, const Load& load) {
    return {factor * load.force, factor * load.torque};
  }
};

/// The flow through an inlet or an outlet, in the case's units.
struct Throughflow {
  /// The volume per time into the fluid.
  double flow_rate = 0;
  /// The mean over the opening, minus the reference pressure.
  double gauge_pressure = 0;
};

/// The lattice Boltzmann solver, for any balanced mesh. A level takes two steps for each step of
/// the next coarser one. Results do not depend on the number of threads or of ranks.
///
/// Under MPI a solver holds this rank's part of the flow. All ranks must then construct it, step it
/// and query its totals together.
class Solver {
 public:
  /// The mesh must cover the case's domain. An incompressible flow starts from rest. Other fluids
  /// need a single-level mesh, and the caller must write their initial flow.
  Solver(Case setup, const Mesh& mesh);

  /// Takes one step of the coarsest level. If the flow diverges, this throws a RunError that says
  /// where, when and what to change, and the solver becomes unusable.
  ///
  /// The step has one global reduction, which also sums the caller's `extra_sums` over the ranks.
  void step(std::span<double> extra_sums = {}) { take(1, extra_sums); }
  /// Whether `step_twice` can take two steps in one pass through memory, which is faster and gives
  /// the same flow. That needs a large uniform grid without bodies or open faces, in one process.
  [[nodiscard]] bool takes_pairs() const {
    return stepper_->takes_pairs() && (!bulk_force_ || steps_ % 2 == 0);
  }
  void step_twice(std::span<double> extra_sums = {}) { take(2, extra_sums); }

  /// Throws if the current flow has diverged, which otherwise only the next step would detect.
  void check() const;

  /// Remaps the flow to another mesh with the same grids, conserving mass and momentum. The caller
  /// can apply the returned `Remap` to its own per-leaf data.
  Remap remesh(Mesh mesh);

  [[nodiscard]] const Case& setup() const { return *setup_; }
  [[nodiscard]] const Mesh& mesh() const { return mesh_; }
  /// This rank's leaves. All leaf numbers below refer to them.
  [[nodiscard]] const OwnLeaves& own() const { return own_; }
  [[nodiscard]] LatticeUnits units(int level = 0) const {
    return {*setup_, mesh_.grid(level).spacing};
  }

  /// Steps of the coarsest level since time 0.
  [[nodiscard]] Index steps() const { return steps_; }
  void set_steps(Index steps);

  /// Changes `time.average_from` in the solver's case, but not in `Case::text`.
  void set_average_from(std::optional<double> time) { setup_->time.average_from = time; }

  /// The time in units of length / velocity.
  [[nodiscard]] double time() const { return static_cast<double>(steps_) * time_step(); }
  [[nodiscard]] double time_step() const { return units().time_step / setup_->time_unit(); }

  /// The leaf updates in one step of the coarsest level.
  [[nodiscard]] double updates_per_step() const;

  /// Reads or writes the pre-collision populations of at most `kChunk` leaves. Threads may work on
  /// separate leaves concurrently.
  void read(Index begin, Index end, PopulationBatch& batch) const {
    stepper_->read(begin, end, batch);
  }
  void write(Index begin, Index end, const PopulationBatch& batch) {
    stepper_->write(begin, end, batch);
  }
  /// All ranks must call this once all leaves have been written.
  void finish_writing() { stepper_->finish_writing(); }

  /// The flow on at most `kChunk` leaves, in lattice units.
  void read(Index begin, Index end, FlowBatch& batch) const {
    stepper_->measure(begin, end, force_, batch);
  }
  /// The Knudsen sensor on at most `kChunk` leaves.
  void sense(Index begin, Index end, Column& knudsen) const {
    stepper_->sense(begin, end, force_, knudsen);
  }

  /// While this is on, each step adds every leaf's Knudsen sensor, before the step, to a sum.
  void sum_knudsen(bool on);
  /// Swaps the sums of at most `kChunk` leaves with `sums`, once summing has begun. They have the
  /// solver's precision, so they should be collected every few hundred steps.
  void swap_knudsen(Index begin, Index end, Column& sums) {
    stepper_->swap_knudsen(begin, end, sums);
  }

  /// The sorted values that the boundaries keep between steps. With the populations and the time,
  /// they determine all later steps. All ranks must call this together.
  [[nodiscard]] std::vector<HistoryEntry> boundary_history() const;
  void restore(std::vector<HistoryEntry> entries);
  /// Saves or restores the accumulated mass fluxes.
  void serialise(Archive& archive);

  /// What the body force adds to the momentum of a level's cells in their next step.
  [[nodiscard]] Vec lattice_force(int level) const { return std::ldexp(1.0, -level) * force_; }

  /// The controller of `flow.bulk_velocity`, if the case sets one.
  [[nodiscard]] const std::optional<BulkForce>& bulk_force() const { return bulk_force_; }

  /// The pressure at which the lattice density is 1, this many steps ago. Only one thread may ask.
  [[nodiscard]] ReferencePressure reference_pressure(double steps_ago = 0) const;
  /// The outlets raise their pressure to let sound leave. Under a changing drive they do so all the
  /// time, which shifts the phase of every pressure. A uniform pressure does not affect the flow,
  /// so the reference pressure is then lowered by this offset, and the outlets read as prescribed.
  [[nodiscard]] double outlet_offset() const;
  [[nodiscard]] bool has_outlet_offset() const { return has_outlet_offset_; }

  // Loads and flow rates are means over the last step. Loads leave out the reference pressure.
  [[nodiscard]] const Patches& patches() const { return patches_; }
  [[nodiscard]] Load patch_load(int patch) const;
  [[nodiscard]] Load body_load(int body) const;
  [[nodiscard]] Throughflow throughflow(int patch) const;

  /// The mean velocity of the fluid, in the case's units.
  [[nodiscard]] Vec mean_velocity() const;
  /// The mean density of the fluid, minus 1.
  [[nodiscard]] double mean_excess_density() const;
  /// A gas's mean energy per volume, in lattice units.
  [[nodiscard]] double mean_energy() const;

  /// The mean density added through inlets and outlets since this solver was constructed.
  [[nodiscard]] double density_let_in() const { return fluxes_.let_in / mesh_.fluid_volume(); }
  /// Adds a mean density that the caller has written into the flow, in place of inflow.
  void count_as_let_in(double density) { fluxes_.let_in += density * mesh_.fluid_volume(); }

  /// The mean density created between levels so far, which the global mass correction has removed.
  [[nodiscard]] double density_corrected() const {
    return fluxes_.corrected / mesh_.fluid_volume();
  }

  /// Each body's mass leakage so far, in coarsest cells. The wall mass correction has removed it.
  [[nodiscard]] const std::vector<double>& mass_leakage() const { return fluxes_.mass_leakage; }

 private:
  Solver(std::shared_ptr<Case> setup, Mesh mesh);

  void take(int steps, std::span<double> extra_sums);

  /// The body force of steps that begin at an instant, which is in the case's units.
  [[nodiscard]] Vec force_at(double instant) const;

  /// The levels refer to the case, so its address must not change when the solver is moved.
  std::shared_ptr<Case> setup_;
  Patches patches_;
  Mesh mesh_;
  OwnLeaves own_;

  std::unique_ptr<Stepper> stepper_;
  Index steps_ = 0;
  bool sensing_ = false;
  bool has_outlet_offset_ = false;
  /// In the coarsest level's lattice units.
  Vec force_{};
  std::optional<BulkForce> bulk_force_;
  BoundaryFluxes fluxes_;
};

/// The time steps of the coarsest level in `duration` units of length / velocity.
inline Index steps_in(const Solver& solver, double duration) {
  return steps_in(solver.setup(), solver.mesh().grid(0).spacing, duration);
}

/// Throws an InputError unless the case's fluid can run on a refined mesh.
void require_refinable(const Case& setup);

}  // namespace knmesh
