#include "analysis/body_results.h"

#include <algorithm>
#include <cmath>

#include "base/algebra.h"
#include "case/drive.h"

namespace knmesh {
namespace {

/// As a share of the force.
constexpr double kMostError = 0.02;

}  // namespace

BodyResult::BodyResult(const Case& setup, const Body& body, Series forces, bool steady)
    : setup_(&setup),
      forces_(std::move(forces)),
      steady_(steady),
      oscillation_(steady ? Oscillation() : find_oscillation(setup, body, forces_)),
      is_mean_(has_means(setup, forces_)) {
  if (is_mean_ || setup.time.average_from || !oscillation_.swings) return;
  // A run that was cut short, or whose drive changes, is asked about its last instant.
  const std::vector<double>& times = forces_.column("time");
  is_mean_ = times.back() >= std::max(setup.time.end - (times[1] - times[0]), 2.0) &&
             has_constant_drive(setup, times.back() / 2);
}

/// The greatest change of a component over the last tenth of the run.
double BodyResult::late_drift() const {
  double most = 0;
  for (const Series::Column& column : forces_.columns) {
    if (!column.name.ends_with("_coefficient")) continue;
    const auto [low, high] =
        std::ranges::minmax(std::span(column.values).last(column.values.size() / 10 + 1));
    most = std::max(most, high - low);
  }
  return most;
}

Warnings BodyResult::doubts() const {
  using enum Oscillation::Kind;
  const double scale = oscillation_.scale;
  if (scale == 0) return {};
  const std::span<const double> times = settled(*setup_, forces_, "time");
  if (!has_constant_drive(*setup_, times.front())) return {};
  const std::string_view cure =
      has_means(*setup_, forces_) ? "raise time.end and time.average_from" : "raise time.end";
  if (oscillation_.kind == kGrowing || oscillation_.kind == kFading) {
    return {{WarningCode::kStillDeveloping,
             "the amplitude of the force on '{}' is still {} from period to period, so the vortex "
             "shedding is not fully developed; {}",
             forces_.name, oscillation_.kind == kGrowing ? "growing" : "shrinking", cure}};
  }
  if (oscillation_.kind == kSound && oscillation_.amplitude > 0.05) {
    return {{WarningCode::kSound,
             "acoustic waves in the domain make the force on '{}' oscillate by {:.0f}%; start the "
             "flow gently with time.ramp, or {}",
             forces_.name, 100 * oscillation_.amplitude, cure}};
  }
  if (!is_mean_) {
    const double drift = late_drift() / scale;
    if (drift <= kMostError / 2) return {};
    return {{WarningCode::kStillDeveloping,
             "the force on '{}' has not converged: it changed by {:.2g}% in the last tenth of the "
             "run; {}",
             forces_.name, 100 * drift, cure}};
  }
  // The mean of a large swing across the stream is known less well, and matters less.
  double error = digest_of(forces_, "drag_coefficient").standard_error;
  for (const Series::Column& column : forces_.columns) {
    if (column.name.ends_with("_coefficient"))
      error = std::max(error, digest_of(forces_, column.name).standard_error / 5);
  }
  const bool too_few_periods = oscillation_.kind == kNone && oscillation_.amplitude > 0.05;
  if (error <= kMostError * scale && !too_few_periods) return {};
  return {{WarningCode::kShortAverage,
           "the run is too short to average the force on '{}': {} from t = {:.4g} to {:.4g}; raise "
           "time.end",
           forces_.name,
           error > kMostError * scale
               ? fmt::format("the average has a standard error of {:.2g}%", 100 * error / scale)
               : "the force completes fewer than 2.5 periods",
           times.front(), times.back()}};
}

std::vector<BodyResult> body_results(const Case& setup, const Records& records, bool steady) {
  std::vector<BodyResult> results;
  for (Series& forces : force_series(setup, records))
    results.emplace_back(setup, setup.bodies[results.size()], std::move(forces), steady);
  return results;
}

Warnings doubts_about_forces(const Case& setup, const Records& records) {
  if (!has_stream(setup)) return {};
  const std::vector<BodyResult> results = body_results(setup, records, /*steady=*/false);
  const auto force = [&](std::size_t body) {
    return results[body].oscillation().scale * records.areas[body];
  };
  double greatest = 0;
  for (std::size_t body = 0; body < results.size(); ++body)
    greatest = std::max(greatest, force(body));
  Warnings warnings;
  for (std::size_t body = 0; body < results.size(); ++body) {
    if (force(body) < 0.05 * greatest) continue;
    for (const Warning& doubt : results[body].doubts()) {
      if (std::ranges::count(warnings, doubt.code, &Warning::code) == 0) warnings.push_back(doubt);
    }
  }
  return warnings;
}

}  // namespace knmesh
