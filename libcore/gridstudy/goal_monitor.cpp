#include "gridstudy/goal_monitor.h"

#include <fmt/format.h>

#include <algorithm>

#include "base/ranks.h"
#include "base/timings.h"
#include "callbacks/symmetry_breaker.h"
#include "case/body_sizes.h"
#include "case/drive.h"
#include "case/level_steps.h"

namespace knmesh {

GoalMonitor::GoalMonitor(Solver& solver, Recorder& recorder, const Accelerator& accelerator,
                         Settings settings, GoalReading& reading)
    : solver_(solver),
      accelerator_(accelerator),
      settings_(std::move(settings)),
      reading_(reading),
      reader_(solver, recorder, settings_.goal, settings_.criteria.time_scale),
      rule_(settings_.criteria,
            [this] {
              // Local time steps could not show an instability, so `check` ends such a run instead.
              const bool waits =
                  settings_.watched_periods > 0 && solver_.setup().time.local_steps == 0;
              return waits ? settings_.watched_periods * wake_period() : 0;
            }),
      pace_(finest_pace(solver.setup(), solver.mesh())),
      start_(solver.setup().time.ramp) {}

double GoalMonitor::wake_period() const {
  constexpr double kStrouhalNumber = 0.2;
  const Case& setup = solver_.setup();
  if (!has_stream(setup)) return 0;
  const ReverseFlow wake = find_reverse_flow(solver_);
  if (!may_be_unstable(setup, wake)) return 0;
  const double width =
      std::min({wake.width[1], wake.width[setup.dimension - 1], wake.packed_width});
  // Behind a constriction the reverse flow lies on both sides of the jet.
  return (has_body_in_stream(setup) ? width : width / 2) / wake.stream_speed / kStrouhalNumber /
         setup.time_unit();
}

Signal GoalMonitor::signal() {
  Signal found = reader_.signal(start_);
  found.start *= pace_;
  found.interval *= pace_;
  return found;
}

double GoalMonitor::spent() const {
  constexpr double kUsefulError = 0.05;
  const auto [most_seconds, fraction] = settings_.time_limit;
  const double used = ranks::greatest(clock_.seconds()) / std::max(most_seconds, 1e-9);
  if (used >= 1 || settings_.is_transient) return used;
  const bool is_usable = rule_.stationarity().regime == Regime::kIrregular &&
                         rule_.stationarity().error() < kUsefulError * rule_.scale() &&
                         solver_.time() > start_ + settings_.criteria.shortest;
  return is_usable ? used / fraction : std::min(used / fraction, 0.99);
}

void GoalMonitor::check(double spent) {
  if (accelerator_.plain_from() > start_) {
    start_ = accelerator_.plain_from();
    rule_.restart();
  }
  if (spent >= 1 || (solver_.time() >= start_ && now() >= rule_.next_check()))
    rule_.check(signal(), spent);
  if (solver_.setup().time.local_steps > 0 &&
      (rule_.average_from() || (rule_.is_done() && wake_period() > 0)))
    throw UnsteadyFlowError();
  // The offset keeps round-off from moving a recorded row into or out of the averaging window.
  const std::optional<double> from = rule_.average_from();
  solver_.set_average_from(from ? std::optional(*from + solver_.time_step() / 4) : std::nullopt);
}

void GoalMonitor::after_step() {
  if (!watches(solver_.steps())) return;
  const timings::Scope scope(Phase::kConvergence);
  reader_.sample();
  const double fraction = spent();
  if (settings_.is_transient) {
    is_out_of_time_ = fraction >= 1;
  } else {
    check(fraction);
  }
  show_progress();
}

void GoalMonitor::show_progress() {
  // Progress lines become rarer as the run goes on, so that a day's log stays short.
  const double seconds = clock_.seconds();
  if (seconds - last_shown_ < std::clamp(seconds / 5, 10.0, 600.0)) return;
  last_shown_ = seconds;
  const Stationarity& stationarity = rule_.stationarity();
  std::string line = fmt::format("t = {:.4g}", now());
  if (settings_.is_transient) {
    line += fmt::format(" of {:.4g}", solver_.setup().time.end);
  } else if (rule_.scale() > 0) {
    line += fmt::format(", {} {:.5g}, converged in time to {:.2g}%", settings_.goal.name(),
                        stationarity.value, 100 * stationarity.error() / rule_.scale());
  }
  settings_.note(line);
}

void GoalMonitor::serialise(Archive& archive) {
  reader_.serialise(archive);
  if (solver_.setup().time.accelerate) archive.numbers("goal_start", start_);
  if (archive.restoring() && start_ > solver_.setup().time.ramp) rule_.restart();
  rule_.serialise(archive);
  const std::optional<double> from = rule_.average_from();
  if (from) solver_.set_average_from(*from + solver_.time_step() / 4);
}

GoalReading GoalMonitor::transient_reading() {
  if (!watches(solver_.steps())) reader_.sample();
  const Signal signal = reader_.signal(0);
  const std::optional<double>& from = solver_.setup().time.average_from;
  const bool is_frequency = settings_.criteria.is_frequency;
  Stationarity found{.value = as_steady(signal, 0).value};
  if (is_frequency) {
    found = as_irregular_frequency(signal, from.value_or(signal.end() / 2));
  } else if (from && *from < solver_.time()) {
    // The user chose the window, so the average has a statistical error only in turbulent flow.
    found = as_irregular(signal, *from);
    if (!settings_.criteria.is_turbulent) found.averaging = 0;
  }
  found.regime = Regime::kTransient;
  return {found, std::abs(found.value), is_frequency ? found.value : magnitude_of(signal),
          is_out_of_time_};
}

void GoalMonitor::summarise(RunSummary& summary, bool finished) {
  if (!finished) return;
  reading_ = settings_.is_transient ? transient_reading()
                                    : GoalReading{rule_.stationarity(), rule_.scale(),
                                                  rule_.magnitude(), rule_.is_cut_short()};
  reading_.may_be_unstable = wake_period() > 0;
  if (!settings_.is_transient && !solver_.setup().time.accelerate)
    reading_.settling = rule_.settling(signal());
  summary.converged = reading_.stationarity.regime == Regime::kSteady && !reading_.is_cut_short;
}

}  // namespace knmesh
