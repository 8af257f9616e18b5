#pragma once

#include "analysis/oscillation.h"
#include "analysis/signal.h"
#include "base/warning.h"

namespace knmesh {

/// What a run has found for the force on one body.
class BodyResult {
 public:
  /// `forces` are its own among `force_series`. It refers to the case.
  BodyResult(const Case& setup, const Body& body, Series forces, bool steady);

  [[nodiscard]] const Series& forces() const { return forces_; }
  [[nodiscard]] const Oscillation& oscillation() const { return oscillation_; }
  /// Whether its values are means over the settled window, and not those of the last instant.
  [[nodiscard]] bool is_mean() const { return is_mean_; }
  /// For the forces or the torques of this body.
  [[nodiscard]] Digest digest_of(const Series& series, std::string_view column) const {
    return digest(*setup_, series, column, steady_);
  }
  [[nodiscard]] double value_of(const Digest& found) const {
    return is_mean_ ? found.mean : found.last;
  }

  /// The worst reason to doubt those values, if there is one.
  [[nodiscard]] Warnings doubts() const;

 private:
  [[nodiscard]] double late_drift() const;

  const Case* setup_;
  Series forces_;
  bool steady_;
  Oscillation oscillation_;
  bool is_mean_;
};

std::vector<BodyResult> body_results(const Case& setup, const Records& records, bool steady);

/// One warning of each kind, about the bodies that take a fair share of the force.
Warnings doubts_about_forces(const Case& setup, const Records& records);

}  // namespace knmesh
