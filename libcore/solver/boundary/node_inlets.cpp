#include "solver/boundary/node_inlets.h"

#include <numeric>

#include "case/units.h"
#include "mesh/balance.h"

namespace knmesh {
namespace {

/// The populations of one cell, less their weights.
class CellPopulations {
 public:
  explicit CellPopulations(Lattice lattice)
      : steps_(velocities(lattice)),
        weights_(weights(lattice)),
        count_(population_count(lattice)) {}

  double& operator[](int q) { return f_[q]; }
  [[nodiscard]] double excess() const { return std::accumulate(f_.begin(), f_.end(), 0.0); }

  /// Each population that comes in takes the f_neq of its opposite. That gives the normal velocity.
  void bounce_departure(const Vec& normal, const Vec& velocity) {
    for (int q = 0; q < count_; ++q) {
      if (dot(c(q), normal) > 0) f_[q] = f_[count_ - 1 - q] + 6 * weights_[q] * dot(c(q), velocity);
    }
  }

  /// Spreads the tangential momentum that is missing over the populations that come in.
  void mend_momentum(const Vec& normal, const Vec& velocity) {
    Vec missing = velocity;
    for (int q = 0; q < count_; ++q) missing = missing - f_[q] * c(q);
    for (int q = 0; q < count_; ++q) {
      if (dot(c(q), normal) > 0) f_[q] += 18 * weights_[q] * dot(c(q), missing);
    }
  }

  /// Keeps the density and the second moment, and nothing beyond.
  void regularise(const Vec& velocity) {
    const double mass = excess();
    Gradient flux{};
    for (int q = 0; q < count_; ++q) {
      for (int a = 0; a < 3; ++a) flux[a] = flux[a] + f_[q] * c(q)[a] * c(q);
    }
    for (int a = 0; a < (count_ == D2Q9::kSize ? 2 : 3); ++a) flux[a][a] -= mass / 3;
    const double trace = flux[0][0] + flux[1][1] + flux[2][2];
    for (int q = 0; q < count_; ++q) {
      const double along_link =
          dot(c(q), {dot(flux[0], c(q)), dot(flux[1], c(q)), dot(flux[2], c(q))});
      f_[q] = weights_[q] * (mass + 3 * dot(c(q), velocity) + 4.5 * (along_link - trace / 3));
    }
  }

 private:
  [[nodiscard]] Vec c(int q) const { return as_vec(steps_[q]); }

  std::span<const Cell> steps_;
  std::span<const double> weights_;
  int count_;
  std::array<double, kMostVelocities> f_{};
};

}  // namespace

FaceSet node_inlets(const Case& setup) {
  FaceSet faces;
  for (int face = 0; face < 6; ++face)
    faces[face] = setup.faces[face].inlet != InletMethod::kBounceBack;
  return faces;
}

template <typename Real>
NodeInlets<Real>::NodeInlets(const Site& site)
    : setup_(site.setup), timed_(velocities_depend_on_time(setup_)) {
  for (int face = 0; face < 6; ++face) {
    if (!node_inlets(setup_)[face]) continue;
    Inlet& inlet = inlets_.emplace_back(Inlet{face, {}, {}});
    (site.receivers() & face_layer(site.grid, FaceSet().set(face), 1))
        .for_each([&](const Cell& cell) {
          inlet.nodes.push_back(
              {setup_.on_face(site.grid.centre(cell), face), site.leaves.find(cell) != kAbsent});
          for (int q = 0; q < site.count(); ++q) {
            for (const int parity : {0, 1})
              inlet.arriving[parity].push_back(site.arriving(cell, q)[parity]);
          }
        });
  }
  if (!timed_) find_velocities(0);
}

template <typename Real>
void NodeInlets<Real>::find_velocities(double time) {
  const double unit = LatticeUnits(setup_, setup_.length).velocity;
  for (Inlet& inlet : inlets_) {
    for (Node& node : inlet.nodes)
      node.velocity = 1 / unit * evaluate(setup_.faces[inlet.face].velocity, node.point, time);
  }
}

template <typename Real>
void NodeInlets<Real>::apply(const Stepped<Real>& step, const Vec& force, Tally& tally) {
  if (inlets_.empty()) return;
  if (timed_) find_velocities(step.time);
  const double ramp = setup_.ramp(step.time);
  const int count = population_count(setup_.model.lattice);

  for (Inlet& inlet : inlets_) {
    const Vec normal = as_vec(inward(inlet.face));
    share_items(inlet.nodes, std::ssize(inlet.arriving[0]), [&](Node& node) {
      const Index* slots = &inlet.arriving[step.parity][(&node - inlet.nodes.data()) * count];
      CellPopulations f(setup_.model.lattice);
      for (int q = 0; q < count; ++q) f[q] = step.populations[slots[q]];
      const double before = f.excess();
      const Vec momentum = ramp * node.velocity - 0.5 * force;
      f.bounce_departure(normal, momentum);
      if (setup_.faces[inlet.face].inlet == InletMethod::kZouHe) {
        f.mend_momentum(normal, momentum);
      } else {
        f.regularise(momentum);
      }
      node.gain = f.excess() - before;
      for (int q = 0; q < count; ++q) step.populations[slots[q]] = static_cast<Real>(f[q]);
    });
    for (const Node& node : inlet.nodes) tally.gain += node.is_leaf ? node.gain : 0;
  }
}

template class NodeInlets<float>;
template class NodeInlets<double>;

}  // namespace knmesh
