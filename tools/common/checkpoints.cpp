#include "common/checkpoints.h"

#include "base/error.h"
#include "base/ranks.h"
#include "common/signals.h"
#include "io/atomic_file.h"

namespace knmesh {
namespace {

constexpr double kDefaultInterval = 600;

}  // namespace

Checkpoints::Checkpoints(Tool& tool, const std::filesystem::path& output)
    : tool_(tool), output_(output) {
  tool.flag("--resume", resume_, "Go on from the output's checkpoint, or extend the output itself");
  tool.option("--checkpoint", interval_,
              fmt::format("Seconds between checkpoints (default: {:g})", kDefaultInterval));
  signals::allow_checkpoints();
}

std::optional<Reader> Checkpoints::find(FileKind kind, const Case& setup, double origin) const {
  tool_.guard_inputs(path());
  std::error_code ignored;
  const bool interrupted = std::filesystem::exists(path(), ignored);
  if (!resume_) {
    if (interrupted)
      tool_.warn(
          fmt::format("this run will replace {}; --resume would go on from it", path().string()));
    return {};
  }
  if (!interrupted && !std::filesystem::exists(output_)) {
    tool_.note("there is no checkpoint, so the run starts afresh");
    return {};
  }
  const std::filesystem::path& name = interrupted ? path() : output_;
  std::optional<Reader> file(std::in_place, name);
  file->require({kind});
  const auto refuse = [&](const std::string& reason) {
    throw InputError("cannot resume from {}: {}; leave out --resume to start afresh", name.string(),
                     reason);
  };
  const std::optional<double> stored = file->origin();
  if (!stored) refuse("it does not hold the state of its run");
  const RunSummary so_far = file->summary();
  if (const std::string key = first_difference(file->setup(), setup, so_far.time); !key.empty())
    refuse(fmt::format("it is of another case, with a different {}", key));
  // A coarse run comes from nothing but its case and its surfaces.
  const bool same =
      *stored == origin || (kind == FileKind::kCoarse && has_rounded_surfaces(file->setup()) &&
                            same_surfaces_but_for_rounding(file->setup(), setup));
  if (!same) refuse("it was made from another map, run or geometry file, or with other flags");
  tool_.note(fmt::format("resuming from {} at t = {:.5g} (step {})", name.string(), so_far.time,
                         so_far.steps));
  return file;
}

void Checkpoints::begin() {
  if (ranks::is_first()) {
    for (const std::filesystem::path& name : {path(), output_}) AtomicFile::remove_leftovers(name);
  }
  signals::defer();
  clock_ = Stopwatch();
}

bool Checkpoints::is_due() {
  std::array<double, 3> reasons{
      1.0 * signals::pending(), signals::take_request() ? 1.0 : 0.0,
      clock_.seconds() >= interval_.value_or(kDefaultInterval) ? 1.0 : 0.0};
  ranks::greatest(reasons);
  signal_ = static_cast<int>(reasons[0]);
  requested_ = reasons[1] > 0;
  return signal_ != 0 || requested_ || reasons[2] > 0;
}

void Checkpoints::written(const Solver& solver) {
  clock_ = Stopwatch();
  if (signal_ == 0 && !requested_) return;
  tool_.note(fmt::format("saved t = {:.5g} (step {}) in {}{}", solver.time(), solver.steps(),
                         path().string(), signal_ == 0 ? "" : "; add --resume to go on"));
  if (signal_ == 0) return;
  ranks::finish();
  signals::end_by(signal_);
}

void Checkpoints::remove() const {
  std::error_code ignored;
  if (ranks::is_first()) std::filesystem::remove(path(), ignored);
}

}  // namespace knmesh
