#include "solver/stepping/schedule.h"

#include <algorithm>
#include <tuple>

namespace knmesh {
namespace {

/// A boundary link costs as much as this many populations of a sweep.
constexpr Index kPopulationsPerLink = 8;

constexpr int kNoTask = -1;

/// Whether each block holds any of the cells, which must be stored.
std::vector<bool> blocks_with(const CellSet& cells, const CellIndex& stored) {
  std::vector<bool> blocks(stored.size() / kBlock + 1);
  for (const Span& span : cells.spans()) {
    const Index first = stored.find({span.begin, span.y, span.z});
    const Index last = first + span.end - span.begin - 1;
    std::fill(blocks.begin() + first / kBlock, blocks.begin() + last / kBlock + 1, true);
  }
  return blocks;
}

}  // namespace

class Schedule::Builder {
 public:
  Builder(Schedule& schedule, const std::vector<Level>& levels, int last_in_step)
      : schedule_(schedule),
        levels_(levels),
        finest_(static_cast<int>(levels.size()) - 1),
        last_in_step_(last_in_step),
        sweeps_(levels.size()),
        producers_(levels.size()),
        blocks_(levels.size()) {
    for (int level = 0; level <= finest_; ++level) add_sweeps(level);
    for (int level = 0; level < finest_; ++level) add_restriction(level);
    for (int level = 0; level <= finest_; ++level) hurry_sent_states(level);
    for (int level = 1; level <= finest_; ++level) add_ghosts(level);

    for (int level = 0; level <= finest_; ++level) {
      add_boundaries(level, Due::kWithoutGhosts);
      if (level > 0) add_boundaries(level, Due::kWithGhosts);
    }
    std::vector<TaskPlace> places;
    places.reserve(info_.size());
    for (std::size_t task = 0; task < info_.size(); ++task) {
      places.push_back({info_[task].z, info_[task].y, info_[task].populations,
                        schedule.tasks_[task].work >= Work::kCapture});
    }
    schedule.plans_.resize(levels.size());
    for (int coarsest = 0; coarsest <= finest_; ++coarsest) {
      if (coarsest > 0 && coarsest < last_in_step_) continue;
      const std::array<std::vector<int>, kStages> due = due_by_stage(coarsest);
      for (int stage = 0; stage < kStages; ++stage) {
        StagePlan& plan = schedule.plans_[coarsest][stage];
        plan = plan_stage(schedule.graph_, places, due[stage]);
        schedule.has_choice_ = schedule.has_choice_ || plan.eager;
      }
    }
  }

 private:
  /// The first step of a pair fills the ghosts. The coarsest level of a tick takes the second,
  /// unless it is level 0, which has none.
  enum class Due { kAlways, kWithGhosts, kWithoutGhosts };

  /// The tasks that step a block's cells, but for its sweep, and the one that counts its flux.
  struct BlockTasks {
    int covered = kNoTask;
    std::vector<int> ghosts;
    int flux = kNoTask;
    bool at_halo = false;
  };

  struct TaskInfo {
    Stage stage;
    /// Where it begins, on the finest level.
    int z;
    int y;
    Index populations;
    Due due = Due::kAlways;
    /// Whether it works out a state that goes to another rank.
    bool is_sent = false;
  };

  /// Adds a task with the needs that have been noted.
  int add(Task task, const Cell& cell, Index packs, Stage stage = kFree) {
    std::ranges::sort(needs_);
    needs_.erase(std::unique(needs_.begin(), needs_.end()), needs_.end());
    for (const int need : needs_) {
      const Stage other = need == kNoTask ? kAfterStates : info_[need].stage;
      if (other >= kAfterStates) stage = std::max(stage, other);
    }
    std::erase(needs_, kNoTask);
    const Level& level = levels_[task.level];
    const int shift = finest_ - task.level;
    info_.push_back(
        {stage, cell[2] << shift, cell[1] << shift, packs * level.lanes * level.populations});
    schedule_.tasks_.push_back(task);
    const int number = schedule_.graph_.add(needs_);
    needs_.clear();
    return number;
  }

  int add(Task task, std::span<const Pack> packs, Stage stage = kFree) {
    const Cell cell = levels_[task.level].part.stored.cell(packs.front().first);
    return add(task, cell, std::ssize(packs), stage);
  }

  void need_state(int level, Index state) {
    const int producer = producers_[level][state];
    const auto recent = needs_.end() - std::min<Index>(std::ssize(needs_), 8);
    if (std::find(recent, needs_.end(), producer) == needs_.end()) needs_.push_back(producer);
  }

  void need_if_any(int task) {
    if (task != kNoTask) needs_.push_back(task);
  }

  /// An even sweep writes whole vectors, so what fills their other lanes must follow it.
  void need_sweep(int level, int block) { need_if_any(sweeps_[level][block]); }

  void add_sweeps(int number) {
    const auto& [grid, part, plan, block_work, populations, lanes] = levels_[number];
    const std::vector<bool> at_halo =
        blocks_with(part.odd_cells & dilated(part.halo, grid, 1), part.stored);
    producers_[number].resize(part.states(), kNoTask);
    sweeps_[number].resize(block_work.size(), kNoTask);
    blocks_[number].resize(block_work.size());
    for (int block = 0; block < plan.sweeps[0].groups(); ++block) {
      const std::span<const Pack> packs = plan.sweeps[1].group(block);
      if (packs.empty()) continue;
      const SplitSweeps& split = plan.split_sweeps;
      int& last = sweeps_[number][block];
      int for_states = kNoTask;
      if (split.empty() || !(at_halo[block] || split.has(block, SplitSweeps::kForStates))) {
        last = add({Work::kSweep, number, block}, packs);
      } else {
        std::tie(for_states, last) =
            add_split_sweep(number, block, part.stored.cell(packs.front().first));
      }
      blocks_[number][block].at_halo = at_halo[block];
      for (const Pack& pack : plan.sweeps[0].group(block)) {
        Index state = pack.first_donor;
        for (unsigned left = pack.donors; left != 0; left &= left - 1) {
          const bool awaited =
              for_states != kNoTask && split.is_for_states(pack.first + std::countr_zero(left));
          producers_[number][state++] = awaited ? for_states : last;
        }
      }
    }
  }

  /// Returns the tasks that complete the awaited states, and the whole block. The first part makes
  /// the block's corrections, so all others follow it.
  std::pair<int, int> add_split_sweep(int level, int block, const Cell& cell) {
    using enum SplitSweeps::Part;
    const SplitSweeps& split = levels_[level].plan.split_sweeps;
    const auto add_part = [&](SplitSweeps::Part part, Stage stage, std::vector<int> needs) {
      needs_ = std::move(needs);
      return add({Work::kSweep, level, block, part}, cell, std::ssize(split.packs(1, block, part)),
                 stage);
    };
    const int first = add_part(kForBoth, kBeforeHalo, {});
    const int for_states =
        split.has(block, kForStates) ? add_part(kForStates, kFree, {first}) : first;
    const int for_halo =
        split.has(block, kForHalo) ? add_part(kForHalo, kBeforeHalo, {first}) : first;
    return {for_states, add_part(kRest, kFree, {for_states, for_halo})};
  }

  void add_restriction(int level) {
    const auto& [grid, part, plan, block_work, populations, lanes] = levels_[level];
    const Restriction& how = plan.restriction;
    const CellIndex averaged(part.averaged);
    const Index families = families_per_task(grid.dimension);
    for (int group = 0; group * families < averaged.size(); ++group) {
      const Index begin = group * families;
      const Index end = std::min(begin + families, averaged.size());
      for (Index k = begin * grid.children(); k < end * grid.children(); ++k)
        need_state(level + 1, how.sources[k]);
      const int task =
          add({Work::kAverage, level, group}, averaged.cell(begin), (end - begin) / lanes);
      for (Index k = begin; k < end; ++k) producers_[level][how.targets[k]] = task;
    }
    std::vector<BlockTasks>& blocks = blocks_[level];
    for (int block = 0; block < plan.covered[0].groups(); ++block) {
      const std::span<const Pack> packs = plan.covered[0].group(block);
      if (packs.empty()) continue;
      const Index end = packs.back().end_ordinal();
      for (Index k = packs.front().ordinal; k < end; ++k) need_state(level, part.donors.size() + k);
      need_sweep(level, block);
      blocks[block].covered = add({Work::kCovered, level, block}, packs);
    }
    for (int block = 0; block < std::ssize(plan.flux_reach); ++block) {
      if (plan.flux_reach[block].empty()) continue;
      need_sweep(level, block);
      for (const int other : plan.flux_reach[block]) need_if_any(blocks[other].covered);
      blocks[block].flux = add({Work::kFlux, level, block}, part.stored.cell(block * kBlock), 0);
    }
  }

  void hurry_sent_states(int level) {
    for (const auto [first, count] : levels_[level].plan.halo.states.sent()) {
      for (Index k = first; k < first + count; ++k) info_[producers_[level][k]].is_sent = true;
    }
  }

  void add_ghosts(int level) {
    const auto& [grid, part, plan, block_work, populations, lanes] = levels_[level];
    const auto add_filler = [&, level](Work work, const PackList& list, int group, Stage stage) {
      for (const int block : list.reach(group)) need_sweep(level, block);
      const int task = add({work, level, group}, list.group(group), stage);
      info_[task].due = Due::kWithGhosts;
      for (const int block : list.reach(group)) blocks_[level][block].ghosts.push_back(task);
    };
    const std::vector<std::uint32_t>& sources = plan.prolongation.sources;
    const Index each = families_per_task(grid.dimension) * Prolongation::width(grid.dimension);
    for (int group = 0; group < plan.ghosts.groups(); ++group) {
      for (Index k = group * each; k < std::min((group + 1) * each, std::ssize(sources)); ++k)
        need_state(level - 1, sources[k]);
      add_filler(Work::kGhosts, plan.ghosts, group, kFree);
    }
    for (int block = 0; block < plan.fitted_ghosts.groups(); ++block) {
      if (!plan.fitted_ghosts.group(block).empty())
        add_filler(Work::kFittedGhosts, plan.fitted_ghosts, block, kAfterStates);
    }
  }

  /// Depends on every task that writes the outgoing populations of a block.
  void need_step(int level, int block, Due due) {
    const BlockTasks& tasks = blocks_[level][block];
    need_sweep(level, block);
    need_if_any(tasks.covered);
    if (due == Due::kWithGhosts)
      needs_.insert(needs_.end(), tasks.ghosts.begin(), tasks.ghosts.end());
  }

  /// The task is placed with its last dependency, so that it makes none of them run earlier.
  int add_boundary_task(Task task, Due due, Stage stage) {
    const int number =
        add(task, levels_[task.level].part.stored.cell(task.group * kBlock), 0, stage);
    TaskInfo& info = info_[number];
    info.due = due;
    const BlockWork& needs = levels_[task.level].work[task.group];
    info.populations =
        needs.links * kPopulationsPerLink /
        std::max(needs.captures + needs.gathers + needs.applies_locally + needs.applies, 1);
    for (const int need : schedule_.graph_.needs(number))
      std::tie(info.z, info.y) =
          std::max(std::pair(info.z, info.y), std::pair(info_[need].z, info_[need].y));
    return number;
  }

  void add_boundaries(int level, Due due) {
    const std::span<const BlockWork> work = levels_[level].work;
    const std::vector<BlockTasks>& blocks = blocks_[level];
    // An odd sweep reaches the blocks of its cells' neighbours.
    const PackList& odd = levels_[level].plan.sweeps[1];
    const LevelPart& part = levels_[level].part;
    const std::vector<bool> in_halo = blocks_with(part.halo, part.stored);
    std::vector<int> captures(work.size(), kNoTask);
    std::vector<std::vector<int>> readers(work.size());
    for (int block = 0; block < std::ssize(work); ++block) {
      if (work[block].captures) {
        need_step(level, block, due);
        captures[block] = add_boundary_task({Work::kCapture, level, block}, due,
                                            in_halo[block] ? kAfterHalo : kFree);
      }
      if (!work[block].gathers) continue;
      for (const int other : odd.reach(block)) need_step(level, other, due);
      const int task = add_boundary_task({Work::kGather, level, block}, due,
                                         blocks[block].at_halo ? kAfterHalo : kFree);
      for (const int other : odd.reach(block)) readers[other].push_back(task);
    }
    const auto need_readers = [&](int block) {
      needs_.insert(needs_.end(), readers[block].begin(), readers[block].end());
      need_if_any(captures[block]);
    };
    std::vector<int> local_edits(work.size(), kNoTask);
    for (int block = 0; block < std::ssize(work); ++block) {
      if (!work[block].applies_locally) continue;
      need_step(level, block, due);
      need_readers(block);
      local_edits[block] = add_boundary_task({Work::kApplyLocally, level, block}, due, kFree);
    }
    for (int block = 0; block < std::ssize(work); ++block) {
      if (!work[block].applies) continue;
      need_step(level, block, due);
      need_readers(block);
      need_if_any(local_edits[block]);
      const bool far = work[block].edits_neighbours;
      for (const int other : odd.reach(block)) {
        need_if_any(captures[other]);
        if (!far) continue;
        need_step(level, other, due);
        need_readers(other);
        need_if_any(blocks[other].flux);
      }
      add_boundary_task({Work::kApply, level, block}, due,
                        far && blocks[block].at_halo ? kAfterHalo : kFree);
    }
  }

  [[nodiscard]] bool is_due(int number, int coarsest) const {
    const int level = schedule_.tasks_[number].level;
    return (level >= coarsest || coarsest == last_in_step_) &&
           info_[number].due != (level <= coarsest ? Due::kWithGhosts : Due::kWithoutGhosts);
  }

  /// The tasks of each stage, sorted by position. A dependency runs no later than its dependants.
  [[nodiscard]] std::array<std::vector<int>, kStages> due_by_stage(int coarsest) const {
    std::vector<Stage> latest(info_.size(), kStages);
    std::array<std::vector<int>, kStages> due;
    for (int task = static_cast<int>(info_.size()) - 1; task >= 0; --task) {
      if (!is_due(task, coarsest)) continue;
      const bool sent = info_[task].is_sent &&
                        (coarsest < finest_ || (coarsest > 0 && coarsest == last_in_step_));
      const Stage stage = sent ? kBeforeStates : std::min(latest[task], info_[task].stage);
      due[stage].push_back(task);
      for (const int need : schedule_.graph_.needs(task))
        latest[need] = std::min(latest[need], stage);
    }
    for (std::vector<int>& tasks : due)
      std::ranges::sort(tasks, {}, [&](int k) { return std::tuple(info_[k].z, info_[k].y, k); });
    return due;
  }

  Schedule& schedule_;
  const std::vector<Level>& levels_;
  int finest_;
  int last_in_step_;
  std::vector<TaskInfo> info_;
  std::vector<int> needs_;
  /// By level: the sweep of each block, and the task that works out each state. A state without one
  /// is fitted or comes from another rank.
  std::vector<std::vector<int>> sweeps_;
  std::vector<std::vector<int>> producers_;
  std::vector<std::vector<BlockTasks>> blocks_;
};

Schedule::Schedule(const std::vector<Level>& levels, int last_in_step) {
  const Builder builder(*this, levels, last_in_step);
}

}  // namespace knmesh
