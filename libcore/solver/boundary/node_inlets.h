#pragma once

#include <vector>

#include "solver/boundary/tally.h"
#include "solver/storage/site.h"

namespace knmesh {

/// The inlets that use `zou-he` or `regularised`.
FaceSet node_inlets(const Case& setup);

/// Gives each cell along such an inlet the inlet's velocity, at its own centre: by its unknown
/// populations alone (Zou and He 1997), or by rebuilding all of them from the stress (Latt et al.
/// 2008).
template <typename Real>
class NodeInlets {
 public:
  explicit NodeInlets(const Site& site);

  /// It comes after all other rules. `force` is the body force in lattice units.
  void apply(const Stepped<Real>& step, const Vec& force, Tally& tally);

 private:
  struct Node {
    Vec point;
    bool is_leaf;
    /// In lattice units, before the ramp.
    Vec velocity{};
    double gain = 0;
  };

  struct Inlet {
    int face;
    std::vector<Node> nodes;
    /// All that has reached each node, by parity.
    std::array<std::vector<Index>, 2> arriving;
  };

  void find_velocities(double time);

  const Case& setup_;
  bool timed_;
  std::vector<Inlet> inlets_;
};

}  // namespace knmesh
