// Interpolated bounce-back and momentum exchange on a patch of a body. The wall may slide, and may
// have a wall function.

#include <optional>

#include "base/prefetch.h"
#include "case/wall_functions.h"
#include "solver/boundary/links/halo.h"
#include "solver/boundary/links/ladd_term.h"
#include "solver/boundary/walls/plain_links.h"
#include "solver/boundary/walls/wall_slip.h"

namespace knmesh {
namespace {

/// The normal of the inlet or outlet face that a wall link also crosses, or zero if there is none.
Vec open_face_crossed(const BoundaryView& view, const Cell& cell, int direction) {
  const FaceSet faces = view.grid.is_inner(cell) ? FaceSet() : view.crossed(cell, direction);
  for (int face = 0; face < 6 && faces.any(); ++face) {
    const FaceType type = view.setup.faces[face].type;
    if (faces[face] && (type == FaceType::kInlet || type == FaceType::kOutlet))
      return as_vec(inward(face));
  }
  return {};
}

/// The same for a face or a port.
Vec opening_crossed(const BoundaryView& view, const Cell& cell, int direction) {
  if (const Vec normal = open_face_crossed(view, cell, direction); normal != Vec{}) return normal;
  const Vec start = view.grid.centre(cell);
  const Vec end = start + view.grid.spacing * as_vec(view.steps()[direction]);
  for (const Port& port : view.setup.ports) {
    const CrossSection& section = *port.section;
    const auto depth = [&](const Vec& point) {
      return dot(point - section.centre(), section.normal());
    };
    if (section.is_flat() && depth(start) > 0 && depth(end) < 0 &&
        section.shape().is_near(start, view.grid.diagonal()))
      return section.normal();
  }
  return {};
}

template <typename Real>
class BodyWall final : public Condition<Real> {
 public:
  BodyWall(const PatchView& where, const Body& body)
      : Condition<Real>({.takes_shifts = true}),
        patch_(where.patch),
        resting_(where.view.count() / 2),
        links_(where),
        sliding_(where),
        shift_masses_(where.cells.size()) {
    this->traits_.edits_neighbours = links_.reach_stored_cells();
    const BoundaryView& view = where.view;
    for (int q = 0; q < view.count(); ++q) steps_[q] = entry_of(as_vec(view.steps()[q]), 0);
    arrange_blocks(where);
    for (Index k = 0; k < std::ssize(where.cells); ++k) {
      const BoundaryCell& cell = where.cells[k];
      if (!cell.is_leaf) continue;
      const Vec arm = 1 / view.grid.spacing * where.setup().arm(body, view.grid.centre(cell.cell));
      for (int axis = 0; axis < 3; ++axis) arms_[axis].push_back(static_cast<Real>(arm[axis]));
      const auto [inflow, momentum] = links_.response(k);
      shift_masses_[k] = inflow;
      this->response_.inflow += inflow;
      this->response_.add_load(momentum, arm);
      if (!view.grid.is_inner(cell.cell) || !view.setup.ports.empty()) add_overhang(view, cell, k);
      for (Index link = 0; sliding_.moves() && link < std::ssize(cell.links); ++link) {
        if (open_face_crossed(view, cell.cell, cell.links[link].direction) != Vec{})
          rim_links_.push_back(links_.first(k) + link);
      }
    }
    for (std::vector<Real>& arms : arms_) arms.resize(arms.size() + kMostLanes);
    if (uses_wall_function(view.setup, body, view.grid.spacing)) {
      slip_.emplace(where, links_, sliding_);
    } else if (!body.motion.moves()) {
      find_plain_links(where);
    }
    for (Index k = 0; k < std::ssize(entries_); ++k)
      link_entries_.resize(links_.first(k + 1), entries_[k]);
  }

  [[nodiscard]] WallModel* wall_model() override { return slip_ ? &slip_->model() : nullptr; }

  void begin_step(const BoundaryStep<Real>& /*step*/) override { sliding_.prepare(); }

  void gather(const BoundaryStep<Real>& step, CellRange cells, PatchTally& tally) override {
    sliding_.update(links_.first(cells.begin), links_.first(cells.end), step.time);
    const Block& block = blocks_[place_of(links_.number(cells.begin))];
    for (const std::vector<Real>& arms : arms_)
      fetch_following(&arms[block.first_leaf], block.leaves);
    WallSums<Real> sums;
    std::fill_n(sums.entries.begin(), cells.end - cells.begin, typename WallSums<Real>::Entry{});
    if (applies_to(cells))
      sliding_.moves() ? bounce<true>(step, cells, sums) : bounce<false>(step, cells, sums);
    if (slip_) add_slip(*slip_, step, cells, sums);
    if (block.plain != kAbsent)
      kernels_.bounce(plain_.block(block.plain), step, step.feedback[patch_].shift, sums);
    if (!rim_links_.empty()) count_rim_flow(step, cells, sums, tally);
    subtract_overhangs(step, cells, sums);
    kernels_.add_loads(
        sums, block.leaves,
        {&arms_[0][block.first_leaf], &arms_[1][block.first_leaf], &arms_[2][block.first_leaf]},
        tally);
  }

  [[nodiscard]] bool applies_to(CellRange cells) const override {
    return links_.first(cells.begin) < links_.first(cells.end);
  }

  void apply(const BoundaryStep<Real>& step, CellRange cells, PatchTally& /*tally*/) override {
    links_.write(step, cells, step.feedback[patch_].shift);
    if (!slip_) return;
    Real* resting = step.populations + resting_ * step.stride;
    for (Index k = cells.begin; k < cells.end; ++k) resting[links_.number(k)] -= slip_->leak(k);
  }

  /// Most of the shift was applied along the links, as feedback. The remainder goes to the rest
  /// populations, which touches a tenth as many cache lines.
  void correct(const Stepped<Real>& step, CellRange cells, double shift) const override {
    Real* resting = step.populations + resting_ * step.stride;
    fetch_following(&shift_masses_[cells.begin], cells.end - cells.begin);
    links_.fetch_cells_after(cells);
    for (Index k = cells.begin; k < cells.end; ++k)
      resting[links_.number(k)] += static_cast<Real>(shift * shift_masses_[k]);
  }

  void serialise(BoundaryHistory& history, int /*parity*/) override {
    if (slip_) slip_->serialise(history);
  }

 private:
  using Four = typename WallSums<Real>::Four;

  /// The patch's cells in one block of the level.
  struct Block {
    /// These count in `arms_`.
    Index first_leaf = 0;
    Index leaves = 0;
    /// The result of `PlainLinks::find`.
    Index plain = kAbsent;
  };

  struct Overhang {
    Index cell;
    /// The momentum to subtract, per unit of the cell's rest population.
    typename WallSums<Real>::Entry momentum;
  };

  /// The place in `blocks_` of a stored cell's block.
  [[nodiscard]] Index place_of(Index number) const { return number / kBlock - first_block_; }

  void arrange_blocks(const PatchView& where) {
    first_block_ = where.cells.front().number / kBlock;
    blocks_.resize(place_of(where.cells.back().number) + 1);
    for (const BoundaryCell& cell : where.cells)
      blocks_[place_of(cell.number)].leaves += cell.is_leaf ? 1 : 0;
    for (std::size_t k = 1; k < blocks_.size(); ++k)
      blocks_[k].first_leaf = blocks_[k - 1].first_leaf + blocks_[k - 1].leaves;
    std::vector<std::array<int, 2>> counts(blocks_.size());
    for (const BoundaryCell& cell : where.cells) {
      auto& [leaves, others] = counts[place_of(cell.number)];
      entries_.push_back(static_cast<std::uint16_t>(
          cell.is_leaf ? leaves++ : blocks_[place_of(cell.number)].leaves + others++));
    }
  }

  /// Cells whose populations an open face, outlet port or wall function reads have no plain links.
  void find_plain_links(const PatchView& where) {
    const Grid& grid = where.view.grid;
    if (where.has_wall_functions) return;
    const FaceSet open = open_faces(where.setup());
    std::vector<bool> eligible;
    for (const BoundaryCell& cell : where.cells) {
      const FaceSet faces = grid.faces_beyond(shifted(cell.cell, {1, 1, 1})) |
                            grid.faces_beyond(shifted(cell.cell, {-1, -1, -1}));
      eligible.push_back((faces & open).none() && !is_near_outlet_port(where.view, cell.cell));
    }
    plain_ = PlainLinks<Real>(where, links_, eligible, entries_);
    for (Index k = 0; k < std::ssize(blocks_); ++k)
      blocks_[k].plain = plain_.find(first_block_ + k);
  }

  /// Where a wall ends at an inlet or an outlet, some links cross the opening and have no mirror
  /// image. Their pressure would appear as a tangential force, so it is subtracted.
  void add_overhang(const BoundaryView& view, const BoundaryCell& cell, Index number) {
    const std::span<const double> weight = weights(view.setup.model.lattice);
    Vec sum{};
    for (const BoundaryLink& link : cell.links) {
      const Vec normal = opening_crossed(view, cell.cell, link.direction);
      sum = sum +
            2 * weight[link.direction] * dot(as_vec(view.steps()[link.direction]), normal) * normal;
    }
    if (sum == Vec{}) return;
    overhangs_.push_back({number, entry_of(1 / weight[resting_] * sum, 0)});
  }

  // The momentum is counted in the wall's own frame (Wen et al. 2014).
  template <bool kMoves>
  void bounce(const BoundaryStep<Real>& step, CellRange cells, WallSums<Real>& sums) {
    const typename SurfaceLinks<Real>::Arrays arrays = links_.arrays(step);
    const int parity = step.parity;
    for (Index k = links_.first(cells.begin), end = links_.first(cells.end); k < end; ++k) {
      auto& link = links_[k];
      fetch(&link + 32);
      const auto f = arrays.read(link, parity);
      const Vec velocity = kMoves ? step.ramp * sliding_[k] : Vec{};
      const Real returning = link.bounced(
          f, kMoves ? static_cast<Real>(ladd_term(links_.weight(link), links_.step(link), velocity))
                    : 0);
      link.returning = returning;
      sums[link_entries_[k]] += (returning + f.leaving) * steps_[link.direction].sums +
                                (returning - f.leaving) * entry_of(velocity, 1).sums;
    }
  }

  void add_slip(WallSlip<Real>& slip, const BoundaryStep<Real>& step, CellRange cells,
                WallSums<Real>& sums) {
    const typename SurfaceLinks<Real>::Arrays arrays = links_.arrays(step);
    for (Index cell = cells.begin; cell < cells.end; ++cell) {
      Four added{};
      slip.add(arrays, step.parity, cell, links_, [&](Index k, Real change) {
        const Vec velocity = sliding_.moves() ? step.ramp * sliding_[k] : Vec{};
        added += change * (steps_[links_[k].direction].sums + entry_of(velocity, 1).sums);
      });
      Four& own = sums[entries_[cell]];
      own += added;
      own[3] -= slip.follow_leak(cell, own[3]);
    }
  }

  /// The fluid that a sliding wall carries through an open face is no leak of the wall.
  void count_rim_flow(const BoundaryStep<Real>& step, CellRange cells, WallSums<Real>& sums,
                      PatchTally& tally) const {
    for (auto k = std::ranges::lower_bound(rim_links_, links_.first(cells.begin));
         k != rim_links_.end() && *k < links_.first(cells.end); ++k) {
      const auto& link = links_[*k];
      const Real mass = link.returning - links_.arrays(step).slot(link, step.parity);
      sums[link_entries_[*k]][3] -= mass;
      tally.rim_inflow += mass;
    }
  }

  static typename WallSums<Real>::Entry entry_of(const Vec& momentum, Real mass) {
    return {Four{static_cast<Real>(momentum[0]), static_cast<Real>(momentum[1]),
                 static_cast<Real>(momentum[2]), mass}};
  }

  void subtract_overhangs(const Stepped<Real>& step, CellRange cells, WallSums<Real>& sums) const {
    const Real* resting = step.populations + resting_ * step.stride;
    for (auto own = std::ranges::lower_bound(overhangs_, cells.begin, {}, &Overhang::cell);
         own != overhangs_.end() && own->cell < cells.end; ++own)
      sums[entries_[own->cell]] -= resting[links_.number(own->cell)] * own->momentum.sums;
  }

  int patch_;
  int resting_;
  WallKernels<Real> kernels_ = select_wall_kernels<Real>();
  /// The links that are not plain.
  SurfaceLinks<Real> links_;
  PlainLinks<Real> plain_;
  SlidingLinks sliding_;
  std::optional<WallSlip<Real>> slip_;
  /// The lattice's velocities, in the form of a cell's sums.
  std::array<typename WallSums<Real>::Entry, kMostVelocities> steps_{};
  /// Only the blocks that the patch spans, since a level may have thousands of small bodies.
  Index first_block_ = 0;
  std::vector<Block> blocks_;
  /// The place in its block's `WallSums` of each cell, and of the cell of each of `links_`.
  std::vector<std::uint16_t> entries_;
  std::vector<std::uint16_t> link_entries_;
  /// The leaves' positions relative to the body's centre, in cells.
  std::array<std::vector<Real>, 3> arms_;
  /// For each leaf, the mass that a unit shift brings in.
  std::vector<double> shift_masses_;
  std::vector<Overhang> overhangs_;
  /// The sliding links of leaves that cross an inlet or outlet face, in order.
  std::vector<Index> rim_links_;
};

}  // namespace

template <typename Real>
ConditionPointer<Real> make_body_wall(const PatchView& where, const Body& body) {
  return std::make_unique<BodyWall<Real>>(where, body);
}

template ConditionPointer<float> make_body_wall(const PatchView&, const Body&);
template ConditionPointer<double> make_body_wall(const PatchView&, const Body&);

}  // namespace knmesh
