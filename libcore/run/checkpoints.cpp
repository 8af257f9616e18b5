#include "run/checkpoints.h"

#include <csignal>

#include "base/error.h"
#include "base/ranks.h"
#include "io/case/stored_choices.h"
#include "io/free_name.h"
#include "run/signals.h"
#include "settings/model.h"

namespace knmesh {
namespace {

namespace fs = std::filesystem;

constexpr std::array<int, 3> kEndingSignals{SIGTERM, SIGINT, SIGHUP};
constexpr int kRequested = 3;
constexpr int kTimeIsUp = 4;

/// The step at which a job would stop, unless it is steady sooner.
Index last_step(const Job& job, const Case& setup, const JobSettings& settings) {
  const Index steps = steps_in(setup, job.mesh.grid(0).spacing,
                               job.is_sensing() ? setup.time.average : setup.time.end);
  return (job.is_sensing() ? job.inputs[0]->summary().steps : 0) +
         std::min(steps, settings.most_steps.value_or(steps));
}

/// The fingerprint of a run leaves out these names, which say where its ports are.
bool has_same_patches(const Case& earlier, const Case& later) {
  return std::ranges::equal(earlier.bodies, later.bodies, [](const Body& old, const Body& body) {
    return old.patch_count() == 1 ||
           (body.surface && old.surface->patches == body.surface->patches);
  });
}

/// Throws an InputError unless the job can continue from a file.
EarlierRun open_to_continue(const fs::path& path, const Job& job, const JobSettings& settings,
                            double fingerprint) {
  Reader file(path);
  file.require({job.kind});
  const auto refuse = [&](const std::string& reason) {
    throw InputError("cannot resume from {}: {}; omit --resume to start from the beginning",
                     path.string(), reason);
  };
  const std::optional<double> stored = file.input_fingerprint();
  if (!stored) refuse("it does not contain the solver state that a restart needs");
  // A coarse run depends only on its case and its surfaces.
  const bool has_same_inputs =
      *stored == fingerprint ||
      (job.kind == FileKind::kCoarse && has_rounded_surfaces(file.setup()) &&
       same_surfaces_but_for_rounding(file.setup(), job.setup));
  Case setup = has_same_inputs
                   ? with_choices_of(file.setup(), job.setup, settings.resume, job.generated_keys)
                   : job.setup;
  const RunSummary so_far = file.summary();
  if (const std::string key = first_difference(file.setup(), setup, so_far.time); !key.empty())
    refuse(fmt::format("it belongs to another case, with a different {}", key));
  if (!has_same_inputs || !has_same_patches(file.setup(), setup))
    refuse("it was made from another map, run or geometry file, or with other flags");
  if (const Index last = last_step(job, setup, settings); so_far.steps > last) {
    refuse(fmt::format("it is at step {} already, but this command would stop at step {}",
                       so_far.steps, last));
  }
  choose_collision(setup, file.mesh().grid(0).spacing, file.mesh().levels());
  return {std::move(file), std::move(setup)};
}

}  // namespace

Restart find_restart(const Job& job, const JobSettings& settings, const Console& console,
                     double fingerprint) {
  const fs::path usual = settings.output.string() + ".checkpoint";
  const auto open = [&](const fs::path& path) {
    return open_to_continue(path, job, settings, fingerprint);
  };
  Restart restart;
  std::optional<EarlierRun>& earlier = restart.earlier;
  restart.checkpoint = own_or_free_name(usual, [&](const fs::path& path) {
    earlier.emplace(open(path));
    return true;
  });
  if (settings.resume && fs::exists(settings.output)) {
    try {
      EarlierRun finished = open(settings.output);
      if (!earlier || finished.file.summary().steps > earlier->file.summary().steps)
        earlier.emplace(std::move(finished));
    } catch (const InputError&) {
      if (!earlier) throw;
    }
  }
  if (settings.resume && !earlier && fs::exists(usual))
    open(usual);  // This says why it is foreign.
  if (earlier) {
    const RunSummary so_far = earlier->file.summary();
    console.note(fmt::format("resuming from {} at t = {} (step {})", earlier->file.name(),
                             earlier->setup.units().format_time(so_far.time, 5), so_far.steps));
  } else if (settings.resume) {
    console.note("there is no checkpoint, so the run starts from the beginning");
  } else if (is_taken(usual)) {
    console.note(fmt::format("this run cannot continue {}, so that file is kept, and {} is used",
                             usual.string(), restart.checkpoint.string()));
  }
  return restart;
}

void Checkpoints::begin() {
  signals::defer();
  clock_ = Stopwatch();
}

std::span<double> Checkpoints::vote() {
  for (std::size_t k = 0; k < kEndingSignals.size(); ++k)
    votes_[k] = signals::pending() == kEndingSignals[k] ? 1 : 0;
  votes_[kRequested] = signals::take_request() ? 1 : 0;
  const double interval =
      settings_.checkpoint_seconds.value_or(JobSettings::kDefaultCheckpointSeconds);
  votes_[kTimeIsUp] = clock_.seconds() >= interval ? 1 : 0;
  return votes_;
}

bool Checkpoints::is_due() const { return std::ranges::max(votes_) > 0; }

void Checkpoints::written(const Solver& solver) {
  clock_ = Stopwatch();
  const auto reason =
      std::ranges::find_if(votes_, [](double ranks) { return ranks > 0; }) - votes_.begin();
  if (reason >= kTimeIsUp) return;
  console_.note(fmt::format("saved t = {} (step {}) in {}{}",
                            solver.setup().units().format_time(solver.time(), 5), solver.steps(),
                            path_.string(),
                            reason == kRequested ? "" : "; repeat the command to continue"));
  if (reason == kRequested) return;
  ranks::finish();
  signals::end_by(kEndingSignals[reason]);
}

void Checkpoints::remove() const {
  std::error_code ignored;
  if (ranks::is_first()) fs::remove(path_, ignored);
  ranks::barrier();
}

}  // namespace knmesh
