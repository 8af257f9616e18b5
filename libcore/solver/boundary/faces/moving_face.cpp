// Half-way bounce-back with Ladd's moving-wall term, on a face that is a sliding wall or an inlet.

#include <algorithm>

#include <optional>
#include "base/per_thread.h"
#include "mesh/balance.h"
#include "physics/oseen.h"
#include "solver/boundary/faces/cell_runs.h"
#include "solver/boundary/links/ladd_term.h"
#include "solver/boundary/ports/inlet_eddies.h"

namespace knmesh {
namespace {

/// A bounced population lies in its own cell after either parity of step, so one list serves both.
template <typename Real>
class MovingFace final : public Condition<Real> {
 public:
  explicit MovingFace(const PatchView& where)
      : Condition<Real>({.gathers = false, .edits_neighbours = false, .is_local = true}),
        setup_(where.setup()),
        grid_(where.view.grid),
        steps_(where.view.steps()),
        weights_(weights(where.setup().model.lattice)),
        face_(where.patch),
        timed_(velocities_depend_on_time(where.setup())) {
    if (where.setup().faces[where.patch].type == FaceType::kInlet)
      normal_link_ = where.view.direction(inward(where.patch ^ 1));
    add_runs(where);
    if (const InletTurbulence& turbulence = where.setup().faces[where.patch].turbulence;
        turbulence.intensity > 0) {
      eddies_.emplace(where, turbulence);
      mean_links_.resize(runs_.values());
    }
    for (const CellRun& run : runs_.all()) {
      if (!timed_) find_ladd_terms(run, 0);
      if (data_of(run).measures) this->response_.density.add(ExactSum<>() += 1, run.count);
    }
    if (where.setup().faces[face_].far_field && !where.setup().bodies.empty())
      find_far_links(where);
  }

  void begin_step(const BoundaryStep<Real>& step) override {
    if (timed_) setup_.prepare();
    if (eddies_) eddies_->set_time(step.time);
    if (!step.follows_writing) return;
    for (const CellRun& run : runs_.all()) {
      runs_.for_each_link(run, [&](int q, Index value) {
        const Real* populations = bounced(step, run, q);
        run.for_each([&](Index k, Index cell) { previous_[value + k] = populations[cell]; });
      });
    }
  }

  void apply(const BoundaryStep<Real>& step, CellRange cells, PatchTally& tally) override {
    for (const CellRun& run : runs_.within(cells)) {
      for (const std::vector<Real>* table : {&ladd_terms_, &previous_})
        fetch_following(table->data() + run.first_value, Index{run.count} * run.links);
      fetch_following(&data_of(run), 1);
      fetch_following(&kinetic_terms_[run.ordinal], run.count);
      if (timed_) find_ladd_terms(run, step.time);
      if (eddies_) add_eddies(run);
      if (!far_links_.empty()) add_far_field(run, step.feedback[face_].body_force);
      if (run.of_leaves) add_to(tally, run, step);
      bounce(run, step);
    }
  }

 private:
  /// What the cells of a run have in common.
  struct RunData {
    bool has_memory;
    /// Whether the cells contribute to the mean pressure on an inlet.
    bool measures;
    /// The sum of their Ladd terms, before the ramp.
    ExactSum<> inflow{};
  };

  /// The Ladd term of a far-field link is linear in the force on the bodies.
  struct FarLink {
    double of_stream;
    Vec per_force;
  };

  void add_runs(const PatchView& where) {
    const Case& setup = where.setup();
    // A node inlet rewrites its cells, which would undo the wall memory.
    const CellIndex filtered(cells_with_wall_memory(setup, grid_) -
                             face_layer(grid_, node_inlets(setup), 1));
    std::vector<int> links;
    for (const BoundaryCell& cell : where.cells) {
      links.clear();
      for (const BoundaryLink& link : cell.links) links.push_back(link.direction);
      const bool memory =
          has_wall_memory(setup, cell.is_leaf) && filtered.find(cell.cell) != kAbsent;
      runs_.add(cell, links, memory);
      run_data_.resize(runs_.all().size(),
                       {memory, cell.is_leaf && std::ranges::count(links, normal_link_) > 0});
      cells_.push_back(cell.cell);
      held_.push_back(is_held_by_body(where, cell));
    }
    ladd_terms_.resize(runs_.values());
    previous_.resize(runs_.values());
    kinetic_terms_.resize(cells_.size());
  }

  [[nodiscard]] RunData& data_of(const CellRun& run) {
    return run_data_[&run - runs_.all().data()];
  }

  [[nodiscard]] Real* bounced(const Stepped<Real>& step, const CellRun& run, int q) const {
    return step.populations + (std::ssize(steps_) - 1 - q) * step.stride + run.number;
  }

  void find_ladd_terms(const CellRun& run, double time) {
    RunData& data = data_of(run);
    data.inflow = {};
    runs_.for_each_link(run, [&](int q, Index value) {
      for (int k = 0; k < run.count; ++k) {
        const Vec velocity = held_[run.ordinal + k]
                                 ? Vec{}
                                 : face_velocity(setup_.own(), grid_, cells_[run.ordinal + k], q,
                                                 time, data.has_memory);
        data.inflow += ladd_terms_[value + k] =
            static_cast<Real>(ladd_term(weights_[q], as_vec(steps_[q]), velocity));
        if (eddies_)
          mean_links_[value + k] = {ladd_terms_[value + k], static_cast<Real>(norm(velocity))};
        if (q == normal_link_)
          kinetic_terms_[run.ordinal + k] = kinetic_term(weights_[q], as_vec(steps_[q]), velocity);
      }
    });
  }

  void add_eddies(const CellRun& run) {
    ExactSum<>& inflow = data_of(run).inflow = {};
    for (int k = 0; k < run.count; ++k) {
      const Vec eddy = eddies_->at(run.ordinal + k);
      runs_.for_each_link(run, [&](int q, Index value) {
        const auto [term, speed] = mean_links_[value + k];
        inflow += ladd_terms_[value + k] =
            term + speed * static_cast<Real>(ladd_term(weights_[q], as_vec(steps_[q]), eddy));
      });
    }
  }

  void find_far_links(const PatchView& where) {
    const Case& setup = where.setup();
    Bounds bodies;
    for (const Body& body : setup.bodies) bodies.add(body.solid.shape().bounds());
    Vec centre = bodies.middle();
    for (int face = 0; face < 6; ++face) {
      if (setup.faces[face].is_symmetry) centre = setup.on_face(centre, face);
    }
    const Vec stream = evaluate(setup.faces[face_].velocity, {}, 0);
    const double unit = where.units().velocity;
    far_links_.resize(runs_.values());
    for (const CellRun& run : runs_.all()) {
      runs_.for_each_link(run, [&](int q, Index value) {
        const Vec step = as_vec(steps_[q]);
        for (int k = 0; k < run.count; ++k) {
          const Vec offset =
              grid_.centre(cells_[run.ordinal + k]) + grid_.spacing / 2 * step - centre;
          FarLink& link = far_links_[value + k];
          link.of_stream = ladd_term(
              weights_[q], step, face_velocity(setup, grid_, cells_[run.ordinal + k], q, 0, false));
          for (int axis = 0; axis < 3; ++axis) {
            link.per_force[axis] = ladd_term(
                weights_[q], step,
                oseen_velocity(offset, stream, setup.viscosity, 1 / unit * as_vec(along(axis, 1))));
          }
        }
      });
    }
  }

  void add_far_field(const CellRun& run, const Vec& force) {
    ExactSum<>& inflow = data_of(run).inflow = {};
    runs_.for_each_link(run, [&](int /*q*/, Index value) {
      for (Index k = value; k < value + run.count; ++k) {
        inflow += ladd_terms_[k] =
            static_cast<Real>(far_links_[k].of_stream + dot(far_links_[k].per_force, force));
      }
    });
  }

  // The two populations on a link add up to twice the equilibrium's even part at its middle.
  void add_to(PatchTally& tally, const CellRun& run, const BoundaryStep<Real>& step) {
    const auto ramp = static_cast<Real>(step.ramp);
    if (ramp == 1) tally.inflow.add(data_of(run).inflow);
    if (ramp == 1 && !data_of(run).measures) return;
    ExactSum<> inflow;
    ExactSum<> density;
    runs_.for_each_link(run, [&](int q, Index value) {
      for (int k = 0; k < run.count && ramp != 1; ++k) inflow += ramp * ladd_terms_[value + k];
      if (q != normal_link_) return;
      const Real* leaving = bounced(step, run, q);
      for (int k = 0; k < run.count; ++k) {
        density += (2.0 * leaving[k * run.spacing] + ramp * ladd_terms_[value + k] -
                    square(ramp) * kinetic_terms_[run.ordinal + k]) /
                   (2 * weights_[q]);
      }
    });
    tally.inflow.add(inflow);
    tally.density.add(density);
  }

  void bounce(const CellRun& run, const BoundaryStep<Real>& step) {
    const auto ramp = static_cast<Real>(step.ramp);
    const Real memory = data_of(run).has_memory ? kWallMemory : 0;
    Real* resting = step.populations + std::ssize(steps_) / 2 * step.stride + run.number;
    runs_.for_each_link(run, [&](int q, Index value) {
      Real* populations = bounced(step, run, q);
      Real* previous = &previous_[value];
      const Real* terms = &ladd_terms_[value];
      run.for_each([&](Index k, Index cell) {
        const Real fresh = populations[cell] + ramp * terms[k];
        const Real withheld = memory * (fresh - previous[k]);
        previous[k] = populations[cell] = fresh - withheld;
        resting[cell] += withheld;
      });
    });
  }

  PerThread<FlowDomain> setup_;
  Grid grid_;
  std::span<const Cell> steps_;
  std::span<const double> weights_;
  int face_;
  bool timed_;
  /// The lattice direction that points straight into an inlet, or -1 on a wall.
  int normal_link_ = -1;
  /// Each link is stored as its direction.
  CellRuns<int> runs_;
  std::vector<RunData> run_data_;
  /// For each cell: its coordinates, `is_held_by_body`, and the `kinetic_term` of its normal link.
  std::vector<Cell> cells_;
  std::vector<bool> held_;
  std::vector<double> kinetic_terms_;
  /// For each link: the Ladd term before the ramp, and the population that returned last step.
  std::vector<Real> ladd_terms_;
  std::vector<Real> previous_;
  std::optional<InletEddies> eddies_;
  /// With synthetic turbulence, each link's Ladd term and speed in the mean flow.
  std::vector<std::pair<Real, Real>> mean_links_;
  std::vector<FarLink> far_links_;
};

}  // namespace

template <typename Real>
ConditionPointer<Real> make_moving_face(const PatchView& where) {
  return std::make_unique<MovingFace<Real>>(where);
}

template ConditionPointer<float> make_moving_face(const PatchView&);
template ConditionPointer<double> make_moving_face(const PatchView&);

}  // namespace knmesh
