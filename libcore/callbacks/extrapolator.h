#pragma once

#include <vector>

#include "solver/solver.h"

namespace knmesh {

/// Reduced rank extrapolation (Eddy 1979, Mešina 1977) of a flow to its steady state. It keeps the
/// solver's whole state at equal intervals, and finds the weighted mean of those states that would
/// change least in one more interval. All ranks call each method together.
class Extrapolator {
 public:
  /// The intervals that one extrapolation rests on. It removes about as many slow modes.
  static constexpr int kIntervals = 8;

  /// Sizes are rms velocities in the case's units, with a pressure counted as the velocity of a
  /// sound wave.
  struct Jump {
    /// The jump is the sum of the intervals' changes times these.
    std::array<double, kIntervals> factors{};
    /// The change in the first and the last interval, and the change expected after the jump.
    double first_change = 0;
    double last_change = 0;
    double next_change = 0;
  };

  explicit Extrapolator(Solver& solver) : solver_(solver) {}

  static int bytes_per_cell(const Case& setup);

  /// Adds the solver's present state, and returns whether there are now enough.
  bool sample();
  /// Both need enough states.
  [[nodiscard]] Jump best_jump() const;
  void take(const Jump& jump);
  /// Forgets all states, and frees their memory.
  void clear();

  void serialise(Archive& archive);

 private:
  void add_products(int newest);

  Solver& solver_;
  int width_ = populations_per_cell(solver_.setup().model);
  /// The populations of the last state, and their change in each interval, leaf by leaf.
  std::vector<double> last_;
  std::vector<std::vector<float>> changes_;
  /// The `Solver::boundary_history` of each state.
  std::vector<std::vector<HistoryEntry>> histories_;
  /// The scalar products of the changes, row by row.
  std::vector<double> products_ = std::vector<double>(std::size_t{kIntervals} * kIntervals);
};

}  // namespace knmesh
