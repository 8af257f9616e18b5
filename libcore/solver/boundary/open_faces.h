#pragma once

#include <vector>

#include "solver/boundary/cut_links.h"
#include "solver/boundary/relief.h"

namespace knmesh {

/// What a cell on a zero-gradient outlet remembers of one of its last two steps.
struct OutletMemory {
  /// The level, the face, the cell, and 1 for the last step or 0 for the one before.
  std::array<double, 6> key;
  double deficit;
};

/// Slip walls and outlets on one level. Each link through one takes a population from the cell that
/// stands for the one beyond: mirrored at a slip wall, and at an outlet with the density that puts
/// the outlet's pressure on the face.
template <typename Real>
class OpenFaces {
 public:
  OpenFaces(const Site& site, const CutLinks& cut);

  /// Works out the arriving populations, and adds the outlets' part to `tally`. No rule may
  /// have edited the step's result yet.
  void gather(const Stepped<Real>& step, Tally& tally);

  void scatter(const Stepped<Real>& step) const;

  /// Raises the density on each outlet.
  void shift(Real* populations, const FaceValues& shifts) const;

  /// `parity` is that of the next step. The memories to restore must be sorted.
  void save(int level, int parity, std::vector<OutletMemory>& memories) const;
  void restore(int level, int parity, std::span<const OutletMemory> memories);

 private:
  struct Copy {
    Index target;
    Site::Slot source;
  };

  /// What a copy through an outlet has besides.
  struct Outflow {
    /// Its place among the copies, and that of its source among the outlets' cells.
    Index copy;
    Index cell;
    /// Twice the lattice weight.
    Real weight;
  };

  /// A few consecutive outflows of leaves through one face, or of ghosts.
  struct Group {
    int face;
    bool of_leaves;
    Index begin;
    Index end;
    ExactSum<> weight{};
    ExactSum<> gain{};
    ExactSum<> deficit{};
  };

  struct OutletCell {
    [[nodiscard]] std::array<double, 6> key(int level, int age) const {
      return {1.0 * level, 1.0 * face, 1.0 * cell[0], 1.0 * cell[1], 1.0 * cell[2], 1.0 * age};
    }

    Cell cell;
    Vec point;
    int face;
    /// The outlet's density less 1, before the ramp, and what the cell's own falls short of it.
    double target = 0;
    double deficit = 0;
    /// The density on the face, less the cell's.
    double raise = 0;
    /// The deficit in the last even and odd steps.
    std::array<double, 2> earlier{NAN, NAN};
  };

  void add_copies(const Site& site, const CutLinks& cut, const std::array<CellIndex, 6>& layers);
  void find_targets(double time);

  const Case& setup_;
  int count_;
  bool timed_ = false;
  std::vector<Copy> copies_;
  std::vector<Real> values_;
  std::vector<Outflow> outflows_;
  std::vector<Group> groups_;
  std::vector<OutletCell> cells_;
  /// All that left each of those cells, by parity.
  std::array<std::vector<Index>, 2> leaving_;
};

}  // namespace knmesh
