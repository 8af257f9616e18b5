#pragma once

#include "base/ranks.h"
#include "base/stopwatch.h"
#include "run/callback.h"
#include "solver/solver.h"

namespace knmesh {

/// What a run's summary is measured against, and what it has cost.
class RunDiagnostics {
 public:
  explicit RunDiagnostics(const Solver& solver)
      : solver_(solver),
        keeps_energy_(solver.setup().model.fluid() == Fluid::kCompressible &&
                      faces_of(solver.setup(), FaceType::kOutlet).none()),
        first_excess_(solver.mean_excess_density()),
        first_let_in_(solver.density_let_in()),
        first_energy_(keeps_energy_ ? solver.mean_energy() : 0) {}

  void keep(Archive& archive) {
    archive.numbers("books", first_excess_, first_let_in_, first_energy_, updates_, seconds_);
    // A file without a datum has counted its densities from a pressure of 0.
    const double datum = solver_.setup().pressure_datum;
    double stored = archive.restoring() ? 0 : datum;
    if (!archive.restoring() || archive.has("datum")) archive.numbers("datum", stored);
    first_excess_ += (stored - datum) / solver_.units().pressure;
  }

  void start_clock() { clock_ = Stopwatch(); }
  void stop_clock() { seconds_ += ranks::greatest(clock_.seconds()); }
  void add_step() { updates_ += solver_.updates_per_step(); }
  /// While the clock runs.
  [[nodiscard]] double mlups() const { return 1e-6 * updates_ / (seconds_ + clock_.seconds()); }

  [[nodiscard]] RunSummary summary() const {
    RunSummary summary;
    if (updates_ > 0) {
      summary.seconds = seconds_;
      summary.mlups = 1e-6 * updates_ / seconds_;
    }
    summary.steps = solver_.steps();
    summary.time = solver_.time();
    const double let_in = solver_.density_let_in() - first_let_in_;
    summary.mass_drift =
        std::abs(solver_.mean_excess_density() - first_excess_ - let_in) / (1 + first_excess_);
    if (keeps_energy_) summary.energy_drift = std::abs(solver_.mean_energy() / first_energy_ - 1);
    return summary;
  }

 private:
  const Solver& solver_;
  bool keeps_energy_;
  double first_excess_;
  double first_let_in_;
  double first_energy_;
  double updates_ = 0;
  double seconds_ = 0;
  Stopwatch clock_;
};

}  // namespace knmesh
