#include "gridstudy/study.h"

#include "base/error.h"
#include "base/ranks.h"
#include "gridstudy/conclusion.h"
#include "gridstudy/descriptions.h"
#include "gridstudy/error_bar.h"
#include "gridstudy/planner.h"
#include "gridstudy/stages.h"
#include "gridstudy/storage.h"
#include "gridstudy/trials.h"
#include "settings/model.h"

namespace knmesh {
namespace {

namespace fs = std::filesystem;

/// Local refinement must save this factor in cell updates, because each update costs more than on a
/// uniform grid (docs/performance.md), and the error at equal finest resolution is larger.
constexpr double kLeastSaving = 2.5;
constexpr double kAffordableSaving = 20;
/// How often a failed run is retried, with finer cells or a shorter time step.
constexpr int kMostRetries = 4;

/// The fractions of the remaining time that an irregular flow gets on the pilot mesh, and on any
/// other but the last.
constexpr double kFirstMeshFraction = 0.15;
constexpr double kEarlyMeshFraction = 0.35;

class GridStudy {
 public:
  GridStudy(const Problem& problem, const StudySettings& settings, const Console& console)
      : problem_(problem),
        settings_(settings),
        console_(console),
        scales_(problem),
        storage_(problem, settings, console),
        record_(storage_.open()),
        earlier_seconds_(record_.seconds),
        stages_(problem, scales_, storage_.files(), console, settings.checkpoint_seconds) {}

  StudyRecord run() {
    console_.note(describe_start(problem_, scales_, record_));
    record_.formal_order = scales_.formal_order;
    record_.port_error = scales_.port_error;
    while (record_.meshes.empty() || (!limit_ && !is_finished(record_))) take_step_or_retry();
    conclude(record_, problem_, scales_, limit_);
    record_.seconds = earlier_seconds_ + elapsed_seconds();
    storage_.finish(record_);
    return record_;
  }

 private:
  [[nodiscard]] double elapsed_seconds() const {
    return ranks::greatest(settings_.clock.seconds());
  }
  [[nodiscard]] double seconds_left() const {
    return 0.97 * settings_.most_seconds - elapsed_seconds();
  }
  [[nodiscard]] Planner planner() const { return {problem_, scales_, record_}; }
  [[nodiscard]] int count() const { return static_cast<int>(record_.meshes.size()); }
  [[nodiscard]] const StudyFiles& files() const { return storage_.files(); }

  void save() {
    record_.seconds = earlier_seconds_ + elapsed_seconds();
    storage_.save(record_);
  }

  void take_step_or_retry() {
    try {
      planner().needs_pilot() ? run_pilot() : take_step();
    } catch (const BlockedFlowError&) {
      if (!planner().needs_pilot() || ++retries_ > kMostRetries) throw;
      console_.note("no flow gets through the first mesh; retrying with a finer mesh");
      record_.first_mesh_factor *= 1.5;
      record_.pending.reset();
    } catch (const DivergenceError&) {
      record_.pending.reset();
      if (++retries_ > kMostRetries || seconds_left() < 0) {
        if (count() == 0) throw;
        limit_ = Limit::kDivergence;
        return;
      }
      const bool is_coarsest = planner().needs_pilot() || planner().starts_family();
      console_.note(
          fmt::format("the run on mesh {} diverged; starting again with a smaller time step{}",
                      count() + 1, is_coarsest ? " and smaller cells" : ""));
      if (is_coarsest) record_.first_mesh_factor *= 1.3;
      record_.time_step_factor *= 0.6;
      ++record_.family;
    }
  }

  [[nodiscard]] std::optional<Limit> exceeded_limit(const MapSize& size) const {
    if (static_cast<double>(size.cells) > settings_.most_cells) return Limit::kCells;
    return size.fits_in_memory ? std::nullopt : std::optional(Limit::kMemory);
  }

  void run_pilot() {
    const double begin = elapsed_seconds();
    // A pilot after other meshes is for a wider tunnel, which needs its own family.
    if (count() > 0 && !planner().starts_family()) ++record_.family;
    const MeshPlan plan = record_.pending.value_or(planner().pilot());
    if (!record_.pending) {
      stages_.start(plan.base);
      const auto cells =
          static_cast<double>(stages_.generate(files().start(), count(), plan, plan).cells);
      // The finer meshes that an error bar needs should also fit within the limit.
      if (4 * cells > settings_.most_cells && record_.first_mesh_factor > 0.5 && retries_ == 0) {
        record_.first_mesh_factor *= 0.8;
        return;
      }
      if (cells > settings_.most_cells)
        throw InputError(
            "--max-cells {:g} is too low: the coarsest useful mesh for this case has {:.0f} cells",
            settings_.most_cells, cells);
    }
    run_mesh(plan, kFirstMeshFraction, begin);
  }

  [[nodiscard]] fs::path sensed() const {
    return stages_.sense(storage_.run_of(count() - 1), record_.meshes.back(), count());
  }

  /// Writes the map of the next mesh, and returns its size.
  MapSize generate(const MeshPlan& plan) {
    return stages_.generate(sensed(), count(), plan, first_of_family(record_, plan));
  }

  /// Writes the map of a plan. A family is uniform if its first local refinement does not pay.
  MapSize generate_or_flatten(MeshPlan& plan) {
    const MapSize size = generate(plan);
    const bool is_first = planner().starts_family() || record_.meshes.back().plan.levels == 1;
    // Level interfaces reduce stability. After repeated failures, use a uniform grid if affordable.
    if (!is_first || plan.levels == 1 || problem_.mesh >= MeshKind::kWallDistance ||
        size.saving >= (retries_ > 1 ? kAffordableSaving : kLeastSaving))
      return size;
    if (planner().starts_family()) {
      plan = planner().first_of_family(false, stages_.demand(sensed(), record_.meshes.back()));
    } else {
      plan.base = plan.resolution();
      plan.levels = 1;
    }
    return generate(plan);
  }

  /// Plans the next mesh and writes its map. There is none if it would exceed a limit.
  std::optional<MeshPlan> generate_next(double most_resolution) {
    std::optional<MeshPlan> plan =
        planner().starts_family()
            ? planner().first_of_family(problem_.mesh != MeshKind::kUniform,
                                        stages_.demand(sensed(), record_.meshes.back()))
            : planner().next(most_resolution);
    if (!plan) limit_ = Limit::kSeconds;
    while (plan) {
      const std::optional<Limit> limit = exceeded_limit(generate_or_flatten(*plan));
      if (!limit) break;
      plan = planner().starts_family() ? std::nullopt : planner().next(0.99 * plan->resolution());
      if (!plan) limit_ = limit;
    }
    return plan;
  }

  void take_step() {
    const double begin = elapsed_seconds();
    if (seconds_left() <= 0 || !record_.meshes.back().is_complete()) {
      limit_ = Limit::kSeconds;
      return;
    }
    if (const std::optional<TrialPlan> trial =
            next_trial(problem_, record_, planner().tries_velocity()))
      return run_trial(*trial);
    const double most = planner().affordable_resolution({kInfinity, 0.85 * seconds_left()});
    const std::optional<MeshPlan> plan = record_.pending ? record_.pending : generate_next(most);
    if (!plan) return;
    const bool is_last =
        std::ssize(trusted_family(record_, count() - 1)) >= kMeshesForErrorBar - 1 &&
        1.2 * plan->resolution() > std::min(most, planner().needed_resolution());
    run_mesh(*plan, is_last ? 1 : kEarlyMeshFraction, begin);
    if (is_last && record_.meshes.back().is_cut_short) limit_ = Limit::kSeconds;
  }

  [[nodiscard]] RunRequest request_for(const MeshPlan& plan) const {
    const Planner leading = planner();
    const bool is_pilot = leading.needs_pilot();
    const auto earlier = std::span<const MeshRun>(record_.meshes).first(is_pilot ? 0 : count());
    const bool may_be_steady = !scales_.is_transient && scales_.period == 0 &&
                               !scales_.is_turbulent &&
                               std::ranges::all_of(earlier, &MeshRun::is_calm);
    RunRequest request{
        .plan = plan,
        .first = first_of_family(record_, plan),
        .criteria = stopping_criteria(problem_, scales_, plan, earlier,
                                      std::span(leading.record().meshes).first(earlier.size())),
        .time_limit = {seconds_left()},
        .may_be_steady = may_be_steady,
        .is_steady = may_be_steady &&
                     !(is_pilot && (!scales_.is_external || may_shed_vortices(problem_.setup))),
        .is_fragile = record_.time_step_factor < 1};
    request.criteria.is_expected_steady = request.is_steady;
    if (!is_pilot) request.slowest_time = earlier.back().slowest_time;
    return request;
  }

  /// Sets the changes of the `later` run's goals. Without `later_file`, fields are not compared.
  void find_changes(const MeshRun& earlier, const fs::path& earlier_file, MeshRun& later,
                    const fs::path& later_file) const {
    for (std::size_t k = 0; k < problem_.goals.size(); ++k) {
      later.goal(k).change =
          problem_.goals[k].kind == GoalKind::kVelocity && !later_file.empty()
              ? stages_.field_change(earlier_file, later_file)
              : later.goal(k).stationarity.value - earlier.goal(k).stationarity.value;
    }
  }

  void run_mesh(const MeshPlan& plan, double time_fraction, double begin) {
    const int number = count();
    const bool is_pilot = planner().needs_pilot();
    RunRequest request = request_for(plan);
    request.map = files().map(number);
    if (!is_pilot && !scales_.is_transient) request.from = sensed();
    // A start that has failed once is not tried again.
    request.is_from_neighbour =
        number == 0 && retries_ == 0 && settings_.neighbour && !scales_.is_transient;
    if (request.is_from_neighbour) request.from = settings_.neighbour->result;
    request.output = files().run(number);
    request.time_limit.fraction = time_fraction;
    // After a cold start, the wake of a body must first form.
    request.watched_periods = !is_pilot || (plan.family > 0 && !scales_.is_external) ? 4
                              : scales_.is_external                                  ? 10
                                                                                     : 0;
    // Long averaging is wasted on a mesh whose discretisation error is far larger.
    request.criteria.irregular_accuracy = std::max(request.criteria.irregular_accuracy,
                                                   planner().expected_error(plan.resolution()) / 4);
    record_.pending = plan;
    save();
    MeshRun mesh;
    try {
      mesh = stages_.run(request);
    } catch (const UnsteadyFlowError&) {
      request.is_steady = false;
      mesh = stages_.run(request);
    }
    if (!is_pilot)
      find_changes(record_.meshes.back(), storage_.run_of(number - 1), mesh, request.output);
    mesh.seconds = std::max(elapsed_seconds() - begin, mesh.stepping_seconds);
    record_.meshes.push_back(std::move(mesh));
    record_.pending.reset();
    save();
    console_.note(describe_mesh(record_, number, problem_.setup.units()));
  }

  void run_trial(const TrialPlan& plan) {
    const double begin = elapsed_seconds();
    const MeshRun& mesh = record_.meshes[plan.mesh];
    std::vector<std::vector<double>> found(problem_.goals.size());
    for (const Overrides& changes : plan.runs) {
      // A result that is resumed holds only the run on its last mesh.
      if (plan.mesh < record_.last_mesh() && storage_.run_of(plan.mesh) != files().run(plan.mesh))
        break;
      RunRequest request = request_for(mesh.plan);
      request.from = storage_.run_of(plan.mesh);
      request.output = files().trial(plan.mesh);
      // A trial is never the result.
      request.criteria.periods_in_average = 1;
      // A wider tunnel changes the far field, which settles more slowly than a change of mesh.
      if (plan.kind == TrialKind::kDomain) request.criteria.forget_settling();
      std::optional<MeshRun> again;
      try {
        again = stages_.repeat(request, changes);
      } catch (const DivergenceError&) {
        break;
      } catch (const UnsteadyFlowError&) {
        break;
      } catch (const InputError&) {
        // A shifted grid may close a passage, or leave the range of a formula.
        break;
      }
      // A trial that the time limit ends is not recorded, so that a resumed study runs it again.
      if (!again->is_complete()) {
        limit_ = Limit::kSeconds;
        return;
      }
      // Fields can be compared only on the same grid.
      find_changes(mesh, request.from, *again, plan.kind == TrialKind::kMach ? request.output : "");
      for (std::size_t k = 0; k < found.size(); ++k) found[k].push_back(again->goal(k).change);
    }
    if (found[0].size() < plan.runs.size()) found.assign(found.size(), {});
    const Trial trial{plan.kind,
                      plan.mesh,
                      found[0],
                      elapsed_seconds() - begin,
                      {found.begin() + 1, found.end()}};
    record_.trials.push_back(trial);
    save();
    console_.note(describe_trial(record_, trial));
  }

  const Problem& problem_;
  const StudySettings& settings_;
  const Console& console_;
  Scales scales_;
  StudyStorage storage_;
  StudyRecord record_;
  double earlier_seconds_;
  Stages stages_;
  std::optional<Limit> limit_;
  int retries_ = 0;
};

}  // namespace

StudyRecord run_study(const Problem& problem, const StudySettings& settings,
                      const Console& console) {
  return GridStudy(problem, settings, console).run();
}

}  // namespace knmesh
