#include "checks/checks.h"

#include "case/drive.h"
#include "results/forces.h"

namespace knmesh {
namespace {

/// The largest iterative or averaging error that gives no warning, as a fraction of the force.
constexpr double kMostError = 0.02;

/// The largest range of a force coefficient over the last tenth of the run.
double late_drift(const BodyResult& body) {
  double most = 0;
  for (const Coefficient& part : body.coefficients) {
    const std::span<const double> values = body.history.column(part.name + "_coefficient");
    most = std::max(most, 2 * amplitude_of(values.last(values.size() / 10 + 1)));
  }
  return most;
}

/// Returns at most one warning, for the most serious problem.
Warnings check_force(const Case& setup, const BodyResult& body) {
  using enum Oscillation::Kind;
  const double scale = body.oscillation.scale;
  if (scale == 0) return {};
  const std::span<const double> times = body.history.window("time", setup.time.average_from);
  if (!has_constant_drive(setup, times.front())) return {};
  const std::string_view remedy = body.history.reaches(setup.time.average_from)
                                      ? "raise time.end and time.average_from"
                                      : "raise time.end";
  if (body.oscillation.kind == kGrowing || body.oscillation.kind == kFading) {
    return {{codes::kStillDeveloping,
             "the amplitude of the force on '{}' is still {} from period to period, so the vortex "
             "shedding is not fully developed; {}",
             body.history.name, body.oscillation.kind == kGrowing ? "growing" : "shrinking",
             remedy}};
  }
  if (body.oscillation.kind == kSound && body.oscillation.amplitude > 0.05) {
    return {{codes::kSound,
             "acoustic waves in the domain make the force on '{}' oscillate by {:.0f}%; start the "
             "flow gently with time.ramp, or {}",
             body.history.name, 100 * body.oscillation.amplitude, remedy}};
  }
  if (!body.is_mean) {
    const double drift = late_drift(body) / scale;
    if (drift <= kMostError / 2) return {};
    return {{codes::kStillDeveloping,
             "the force on '{}' has not converged: it changed by {:.2g}% in the last tenth of the "
             "run; {}",
             body.history.name, 100 * drift, remedy}};
  }
  // The average of a large cross-stream oscillation is less certain, and matters less.
  double error = body.coefficients[0].statistics.standard_error;
  for (const Coefficient& part : body.coefficients)
    error = std::max(error, part.statistics.standard_error / 5);
  const bool too_few_periods = body.oscillation.kind == kNone && body.oscillation.amplitude > 0.05;
  if (error <= kMostError * scale && !too_few_periods) return {};
  return {{codes::kShortAverage,
           "the run is too short to average the force on '{}': {} from t = {} to {}; raise "
           "time.end",
           body.history.name,
           error > kMostError * scale
               ? fmt::format("the average has a standard error of {:.2g}%", 100 * error / scale)
               : "the force completes fewer than 2.5 periods",
           setup.units().format_time(times.front()), setup.units().format_time(times.back())}};
}

}  // namespace

Warnings check_forces(const Case& setup, const Records& records) {
  if (!has_stream(setup)) return {};
  const std::vector<BodyResult> results = body_results(setup, records, /*steady=*/false);
  const auto force = [](const BodyResult& body) {
    return body.oscillation.scale * body.reference_area;
  };
  double greatest = 0;
  for (const BodyResult& body : results) greatest = std::max(greatest, force(body));
  Warnings warnings;
  for (const BodyResult& body : results) {
    if (force(body) < 0.05 * greatest) continue;
    for (const Warning& warning : check_force(setup, body)) {
      if (std::ranges::count(warnings, warning.code, &Warning::code) == 0) warn(warnings, warning);
    }
  }
  return warnings;
}

}  // namespace knmesh
