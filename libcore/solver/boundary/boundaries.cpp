#include "solver/boundary/boundaries.h"

#include <algorithm>
#include <utility>

#include "base/parallel.h"
#include "solver/storage/packs.h"

namespace knmesh {

template <typename Real>
Boundaries<Real>::Boundaries(const Site& site, const LinkTable& table,
                             std::span<BlockDuties> duties) {
  const Patches patches(site.setup);
  for (int patch = 0; patch < table.patches(); ++patch) {
    const std::span<const BoundaryCell> cells = table.cells(patch);
    if (cells.empty()) continue;
    Condition<Real>& condition =
        *conditions_
             .emplace_back(patch, make_condition<Real>({site, table.cut(), patch, cells}, patches))
             .second;
    const auto& traits = condition.traits();
    for (Index begin = 0, end = 0; begin < std::ssize(cells); begin = end) {
      const auto block = static_cast<int>(cells[begin].number / kBlock);
      BlockDuties& duty = duties[block];
      for (; end < std::ssize(cells) && cells[end].number / kBlock == block; ++end)
        duty.links += std::ssize(cells[end].links);
      pieces_.push_back(
          {block, patch, &condition, static_cast<int>(conditions_.size()) - 1, {begin, end}});
      duty.applies = true;
      duty.gathers = duty.gathers || traits.reads_neighbours;
      duty.edits_neighbours = duty.edits_neighbours || traits.reads_neighbours;
      duty.corrects = duty.corrects || traits.takes_shifts;
    }
  }
  std::ranges::stable_sort(pieces_, {}, [](const Piece& piece) {
    return std::pair(piece.block, piece.condition->traits().comes_last);
  });
  for (int block = 0; block <= std::ssize(duties); ++block)
    first_piece_.push_back(std::ranges::lower_bound(pieces_, block, {}, &Piece::block) -
                           pieces_.begin());
}

template <typename Real>
void Boundaries<Real>::begin_step(const BoundaryStep<Real>& step) {
  while (std::ssize(tallies_) < thread_count()) tallies_.emplace_back(conditions_.size());
  for (const auto& [patch, condition] : conditions_) condition->begin_step(step);
}

template <typename Real>
void Boundaries<Real>::gather(int block, const BoundaryStep<Real>& step) {
  for (Piece& piece : pieces_of(block))
    piece.condition->gather(step, piece.cells, tallies_[thread_number()][piece.number]);
}

template <typename Real>
void Boundaries<Real>::apply(int block, const BoundaryStep<Real>& step) {
  for (Piece& piece : pieces_of(block))
    piece.condition->apply(step, piece.cells, tallies_[thread_number()][piece.number]);
}

template <typename Real>
void Boundaries<Real>::correct(int block, const Stepped<Real>& step,
                               std::span<const double> shifts) const {
  for (Index k = first_piece_[block]; k < first_piece_[block + 1]; ++k) {
    const Piece& piece = pieces_[k];
    if (shifts[piece.patch] != 0) piece.condition->correct(step, piece.cells, shifts[piece.patch]);
  }
}

template <typename Real>
void Boundaries<Real>::keep(BoundaryHistory& history, int parity) {
  for (const auto& [patch, condition] : conditions_) condition->keep(history, parity);
}

template <typename Real>
void Boundaries<Real>::add_responses(std::span<PatchTally> responses) const {
  for (const auto& [patch, condition] : conditions_) responses[patch].add(condition->response());
}

template <typename Real>
void Boundaries<Real>::collect(std::span<PatchTally> tallies) {
  for (std::vector<OwnTally>& own : tallies_) {
    for (std::size_t k = 0; k < own.size(); ++k)
      tallies[conditions_[k].first].add(std::exchange(own[k], {}));
  }
}

template class Boundaries<float>;
template class Boundaries<double>;

}  // namespace knmesh
