#include "run/goal_monitor.h"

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
      rule_(settings_.criteria,
            [this] {
              // Local time steps could not show an instability, so `check` ends such a run instead.
              const bool waits =
                  settings_.watched_periods > 0 && solver_.setup().time.local_steps == 0;
              return waits ? settings_.watched_periods * wake_period() : 0;
            }),
      pace_(finest_pace(solver.setup(), solver.mesh())),
      start_(settings_.criteria.drive_period > 0 ? 0 : solver.setup().time.ramp) {
  for (const Goal& goal : settings_.goals)
    readers_.emplace_back(solver, recorder, goal, settings_.criteria.time_scale,
                          settings_.criteria.drive_period > 0);
}

bool GoalMonitor::watches(Index steps) const {
  return steps == check_step() || std::ranges::any_of(readers_, [&](const GoalReader& reader) {
           return steps % reader.stride() == 0;
         });
}

Index GoalMonitor::check_step() const {
  return settings_.criteria.drive_period > 0 ? steps_in(solver_, rule_.next_check()) : -1;
}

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

std::vector<Signal> GoalMonitor::signals() {
  std::vector<Signal> all;
  for (GoalReader& reader : readers_) {
    Signal& found = all.emplace_back(reader.signal(start_));
    // The records end with a part of a row, which would shift the cycles against each other.
    if (check_step() >= 0) found.keep_rows(std::max<Index>(solver_.steps() / reader.stride(), 1));
    found.start *= pace_;
    found.interval *= pace_;
  }
  return all;
}

double GoalMonitor::spent() const {
  constexpr double kUsefulError = 0.05;
  const auto [most_seconds, fraction] = settings_.time_limit;
  const double used = ranks::greatest(clock_.seconds()) / std::max(most_seconds, 1e-9);
  if (used >= 1 || settings_.is_transient) return used;
  const auto is_useful = [](const GoalValue& value) {
    return value.stationarity.regime == Regime::kIrregular &&
           value.stationarity.error() < kUsefulError * value.scale;
  };
  const bool is_usable = std::ranges::all_of(rule_.values(), is_useful) &&
                         solver_.time() > start_ + settings_.criteria.shortest;
  return is_usable ? used / fraction : std::min(used / fraction, 0.99);
}

void GoalMonitor::check(double spent) {
  if (accelerator_.plain_from() > start_) {
    start_ = accelerator_.plain_from();
    rule_.restart();
  }
  const bool is_due = check_step() >= 0 ? solver_.steps() >= check_step()
                                        : solver_.time() >= start_ && now() >= rule_.next_check();
  if (spent >= 1 || is_due) rule_.check(signals(), spent);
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
  for (GoalReader& reader : readers_) {
    if (solver_.steps() % reader.stride() == 0) reader.sample();
  }
  for (GoalReader& reader : readers_) {
    if (solver_.steps() == check_step()) reader.end_cycle();
  }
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
  const GoalValue& first = rule_.values()[0];
  const CaseUnits units = solver_.setup().units();
  std::string line = "t = " + units.format_time(now());
  if (const double period = settings_.criteria.drive_period; period > 0)
    line += fmt::format(", cycle {:.0f}", std::ceil(now() / period));
  if (settings_.is_transient) {
    line += " of " + units.format_time(solver_.setup().time.end);
  } else if (first.scale > 0) {
    line += fmt::format(", {} {:.5g}, converged in time to {:.2g}%", settings_.goals[0].name(),
                        first.stationarity.value, 100 * first.stationarity.error() / first.scale);
  }
  settings_.note(line);
}

void GoalMonitor::remap(const Remap& /*remap*/) {
  for (GoalReader& reader : readers_) reader.follow_mesh();
}

void GoalMonitor::serialise(Archive& archive) {
  for (std::size_t k = 0; k < readers_.size(); ++k) readers_[k].serialise(archive, k);
  if (solver_.setup().time.accelerate) archive.numbers("goal_start", start_);
  if (archive.restoring() && start_ > solver_.setup().time.ramp) rule_.restart();
  rule_.serialise(archive);
  const std::optional<double> from = rule_.average_from();
  if (from) solver_.set_average_from(*from + solver_.time_step() / 4);
}

GoalValue GoalMonitor::transient_value(std::size_t goal) {
  GoalReader& reader = readers_[goal];
  if (solver_.steps() % reader.stride() != 0) reader.sample();
  const Signal signal = reader.signal(0);
  const std::optional<double>& from = solver_.setup().time.average_from;
  const bool is_frequency = settings_.criteria.goals[goal].is_frequency;
  Stationarity found{.value = as_steady(signal, 0).value};
  if (is_frequency) {
    found = as_irregular_frequency(signal, from.value_or(signal.end() / 2));
  } else if (from && *from < solver_.time()) {
    // The user chose the window, so the average has a statistical error only in turbulent flow.
    found = as_irregular(signal, *from);
    if (!settings_.criteria.is_turbulent) found.averaging = 0;
  }
  found.regime = Regime::kTransient;
  const double magnitude = is_frequency ? found.value : magnitude_of(signal);
  const bool is_small =
      settings_.goals[goal].is_component() && is_small_component(found.value, magnitude);
  return {found, is_small ? magnitude : std::abs(found.value), magnitude};
}

void GoalMonitor::summarise(RunSummary& summary, bool finished) {
  if (!finished) return;
  if (!settings_.is_transient && !solver_.setup().time.accelerate) rule_.find_settling(signals());
  reading_ = {rule_.values(), rule_.is_cut_short() || is_out_of_time_, wake_period() > 0};
  for (std::size_t k = 0; k < readers_.size() && settings_.is_transient; ++k)
    reading_.values[k] = transient_value(k);
  summary.converged =
      reading_.values[0].stationarity.regime == Regime::kSteady && !reading_.is_cut_short;
}

}  // namespace knmesh
