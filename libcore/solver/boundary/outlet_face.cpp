// An outlet on a face. Each link takes a population of the last cell before it, with the density
// that puts the outlet's pressure on the face.

#include <map>
#include <utility>

#include "base/per_thread.h"
#include "solver/boundary/face_copies.h"
#include "solver/boundary/non_reflecting.h"
#include "solver/storage/packs.h"

namespace knmesh {
namespace {

template <typename Real>
class OutletFace final : public Condition<Real> {
 public:
  explicit OutletFace(const PatchSite& where)
      : Condition<Real>({.takes_shifts = true}),
        setup_(faces_and_units(where.setup())),
        face_(where.patch),
        level_(where.site.level),
        count_(where.site.count()),
        unit_(where.units().pressure),
        zero_gradient_(where.setup().faces[face_].outlet == OutletMethod::kZeroGradient),
        timed_(where.setup().faces[face_].pressure.depends_on_time()),
        copies_(where),
        impedance_(where) {
    add_sources(where);
  }

  void begin_step(const BoundaryStep<Real>& /*step*/) override {
    if (timed_) setup_.prepare();
  }

  void gather(const BoundaryStep<Real>& step, CellRange cells, PatchTally& /*tally*/) override {
    for (Index k = cells.begin; k < cells.end; ++k) measure(k, step);
    for (Index k = first_further_[cells.begin]; k < first_further_[cells.end]; ++k)
      measure(k, step);
    copies_.gather(step, cells);
  }

  void apply(const BoundaryStep<Real>& step, CellRange cells, PatchTally& tally) override {
    for (Index cell = cells.begin; cell < cells.end; ++cell) {
      OutletCellSums sums;
      double density = 0;
      for (Index k = copies_.first(cell); k < copies_.first(cell + 1); ++k) {
        const Source& source = sources_[links_[k].source];
        const Real weight = links_[k].weight;
        Real& population = step.populations[copies_[k].target];
        const Real returning = copies_[k].value + weight * static_cast<Real>(source.raise);
        sums.inflow += double{returning} - std::exchange(population, returning);
        sums.weight += weight;
        sums.deficit += weight * (source.deficit - source.raise);
        density += weight * (source.density + source.raise);
      }
      double shift = step.feedback[face_].shift;
      if (sources_[cell].is_leaf) {
        tally.inflow += sums.inflow;
        tally.density += density;
        tally.deficit += sums.deficit;
        shift += impedance_.shift(cell, sums, step, tally);
      }
      if (shift != 0) correct(step, {cell, cell + 1}, shift);
    }
  }

  void correct(const Stepped<Real>& step, CellRange cells, double shift) const override {
    for (Index k = copies_.first(cells.begin); k < copies_.first(cells.end); ++k)
      step.populations[copies_[k].target] += links_[k].weight * static_cast<Real>(shift);
  }

  void keep(BoundaryHistory& history, int parity) override {
    impedance_.keep(history);
    for (Source& source : sources_) {
      for (const int age : {0, 1}) {
        if (source.is_read[parity ^ age])
          history.keep(level_, face_, source.cell, age, source.earlier[parity ^ age]);
      }
    }
  }

 private:
  /// A cell that links copy from. Densities are less 1.
  struct Source {
    Cell cell;
    Vec point;
    bool is_leaf = false;
    /// By parity. What ghosts take in an odd step is never used, and is made of stale values.
    std::array<bool, 2> is_read{};
    /// The outlet's density before the ramp, the cell's own, and what that falls short by.
    double target = 0;
    double density = 0;
    double deficit = 0;
    /// The density on the face, less the cell's.
    double raise = 0;
    /// The deficit in the last even and odd steps.
    std::array<double, 2> earlier{NAN, NAN};
  };

  struct Outflow {
    std::uint32_t source;
    /// Twice the lattice weight.
    Real weight;
  };

  /// The patch's own cells come first. Each block has further ones of its own, for the neighbours
  /// that no block of this rank measures.
  void add_sources(const PatchSite& where) {
    const Site& site = where.site;
    const auto add = [&](const Cell& cell) {
      Source& source =
          sources_.emplace_back(Source{cell, site.setup.on_face(site.grid.centre(cell), face_)});
      if (!timed_) source.target = target_at(source.point, 0);
      for (int q = 0; q < count_; ++q) {
        const Site::Slot slot = site.leaving(cell, q);
        for (const int parity : {0, 1}) leaving_[parity].push_back(slot[parity]);
      }
      return std::ssize(sources_) - 1;
    };
    for (const BoundaryCell& cell : where.cells) sources_[add(cell.cell)].is_leaf = cell.is_leaf;
    std::map<std::pair<Index, Index>, Index> further;
    for (const BoundaryCell& cell : where.cells) {
      first_further_.push_back(std::ssize(sources_));
      for (const BoundaryLink& link : cell.links) {
        const Cell image = site.image(cell.cell, link.direction);
        const Index number = site.number(image);
        const auto own = std::ranges::lower_bound(where.cells, number, {}, &BoundaryCell::number);
        Index source = own - where.cells.begin();
        if (own == where.cells.end() || own->number != number) {
          const auto [entry, is_new] = further.try_emplace({cell.number / kBlock, number});
          source = is_new ? entry->second = add(image) : entry->second;
        }
        sources_[source].is_read = {true, cell.is_leaf || sources_[source].is_read[1]};
        links_.push_back(
            {static_cast<std::uint32_t>(source),
             static_cast<Real>(2 * weights(site.setup.model.lattice)[link.direction])});
        if (cell.is_leaf) this->response_.inflow += links_.back().weight;
      }
    }
    first_further_.push_back(std::ssize(sources_));
    this->response_.density = this->response_.inflow;
  }

  [[nodiscard]] double target_at(const Vec& point, double time) const {
    const Case& setup = setup_.own();
    return setup.gauge_pressure(setup.faces[face_].pressure, point, time) / unit_;
  }

  void measure(Index number, const BoundaryStep<Real>& step) {
    Source& source = sources_[number];
    if (timed_) source.target = target_at(source.point, step.time);
    const Index* slots = &leaving_[step.parity][number * count_];
    double density = 0;
    for (int q = 0; q < count_; ++q) density += step.populations[slots[q]];
    source.density = density;
    source.raise = source.deficit = step.ramp * source.target - density;
    if (!zero_gradient_) return;
    // Sound that leaves reaches the face later than the cell. Without this lag the outlet feeds the
    // waves that run along it. Two steps hide the modes that change sign at each.
    const double earlier = std::exchange(source.earlier[step.parity], source.deficit);
    source.raise =
        std::isnan(earlier) ? 0 : (source.deficit - earlier) / (4 * std::sqrt(kSoundSpeedSquared));
  }

  PerThread<Case> setup_;
  int face_;
  int level_;
  int count_;
  double unit_;
  bool zero_gradient_;
  bool timed_;
  FaceCopies<Real> copies_;
  LocalImpedance impedance_;
  std::vector<Outflow> links_;
  std::vector<Source> sources_;
  /// For each cell, the first of the further sources that it has added.
  std::vector<Index> first_further_;
  /// All that has left each source, by parity.
  std::array<std::vector<Index>, 2> leaving_;
};

}  // namespace

template <typename Real>
ConditionPointer<Real> make_outlet_face(const PatchSite& where) {
  return std::make_unique<OutletFace<Real>>(where);
}

template ConditionPointer<float> make_outlet_face(const PatchSite&);
template ConditionPointer<double> make_outlet_face(const PatchSite&);

}  // namespace knmesh
