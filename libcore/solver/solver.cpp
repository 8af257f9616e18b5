#include "solver/solver.h"

#include <cmath>
#include <utility>

#include "base/error.h"
#include "base/ranks.h"
#include "base/text.h"
#include "mesh/balance.h"
#include "mesh/integral.h"
#include "solver/carry.h"
#include "solver/level_part.h"

namespace knmesh {

Solver::Solver(Case flow, Mesh mesh)
    : Solver(std::make_shared<const Case>(std::move(flow)), std::move(mesh)) {}

Solver::Solver(std::shared_ptr<const Case> flow, Mesh mesh)
    : flow_(std::move(flow)),
      mesh_(std::move(mesh)),

      batch_kernels_(knmesh::batch_kernels(flow_->model)),
      body_forces_(flow_->bodies.size()) {
  if (!covers(mesh_.grid(0), *flow_)) throw InputError("the mesh does not fit the case's domain");
  if (!is_balanced(mesh_.grid(0), mesh_.splits())) throw InputError("the mesh is not balanced");
  const std::vector<LevelCells> cells = classify_cells(flow_->bodies, mesh_);
  own_ = OwnLeaves(mesh_, partition_cells(cells, ranks::count()));
  stepper_ = make_stepper(*flow_, mesh_, cells, own_);
  set_steps(0);
}

Remap Solver::remesh(Mesh mesh) {
  Solver next(flow_, std::move(mesh));
  next.set_steps(steps_);
  Remap remap(mesh_, own_, next.own_);
  carry_flow(*this, remap, next);
  mesh_ = std::move(next.mesh_);
  own_ = std::move(next.own_);
  stepper_ = std::move(next.stepper_);
  return remap;
}

void Solver::set_steps(Index steps) {
  steps_ = steps;
  force_ = force_at(static_cast<double>(steps) * units().time_step);
}

Vec Solver::force_at(double instant) const {
  if (is_zero(flow_->force)) return {};
  return flow_->ramp(instant) * units().time_step / units().velocity *
         evaluate(flow_->force, {}, instant);
}

void Solver::step() {
  const int finest = mesh_.levels() - 1;
  const double step = units().time_step;
  const auto start_of = [&](Index tick) {
    return step * (static_cast<double>(steps_) + std::ldexp(tick, -finest));
  };
  ledger_.momenta.assign(body_forces_.size(), {});
  for (Index tick = 0; tick < Index{1} << finest; ++tick) {
    const Vec force = std::exchange(force_, force_at(start_of(tick + 1)));
    if (const auto found =
            stepper_->take({tick, start_of(tick), force, sensing_ && tick == 0}, ledger_))
      report_divergence(found->level, found->cell, start_of(tick));
  }
  ++steps_;

  const double unit = square(units().velocity) * std::pow(units().spacing, flow_->dimension - 1);
  for (std::size_t body = 0; body < body_forces_.size(); ++body)
    body_forces_[body] = unit * ledger_.momenta[body];
}

void Solver::check() const {
  parallel_chunks(own_.cells(), [&](Index begin, Index end) {
    FlowBatch batch;
    read(begin, end, batch);
    own_.for_each_leaf(begin, end, [&](const Mesh::Leaf& leaf) {
      double squared_speed = 0;
      for (const Column& component : batch.velocity)
        squared_speed += square(component[leaf.index - begin]);
      if (squared_speed < kSoundSpeedSquared) return;
      report_divergence(leaf.level, leaf.cell, time() * flow_->time_unit());
    });
  });
}

void Solver::report_divergence(int level, const Cell& cell, double time) const {
  const Model& model = flow_->model;
  const double relaxation_time = units(level).relaxation_time;
  std::string remedies =
      fmt::format("a lower model.lattice_velocity (now {:g})", model.lattice_velocity);
  // The other remedies are for too little viscosity per cell.
  if (relaxation_time < 1) {
    remedies += mesh_.levels() == 1 ? ", more cells" : ", a finer mesh there";
    if (model.collision == Collision::kBgk) remedies += ", model.collision = \"regularised\"";
    if (model.smagorinsky == 0) remedies += ", model.smagorinsky = 0.14";
  }
  throw RunError(
      "the flow diverged at {} on level {}, at t = {:.4g} (step {}): its speed passed the "
      "lattice's speed of sound. The relaxation time there is {:.5f}. Try {}; and check that "
      "flow.velocity is near the flow's top speed",
      format_point(mesh_.grid(level).centre(cell), flow_->dimension), level,
      time / flow_->time_unit(), steps_, relaxation_time, remedies);
}

double Solver::updates_per_step() const {
  return std::ldexp(mesh_.effective_cells(), mesh_.levels() - 1);
}

void Solver::read(Index begin, Index end, PopulationBatch& batch) const {
  own_.for_each_level(begin, end, [&](int level, Index low, Index high) {
    const Index first = own_.first_leaf(level);
    stepper_->read(level, low - first, high - first, batch, low - begin);
  });
}

void Solver::write(Index begin, Index end, const PopulationBatch& batch) {
  own_.for_each_level(begin, end, [&](int level, Index low, Index high) {
    const Index first = own_.first_leaf(level);
    stepper_->write(level, low - first, high - first, batch, low - begin);
  });
}

void Solver::read(Index begin, Index end, FlowBatch& batch) const {
  PopulationBatch& populations = scratch_populations();
  read(begin, end, populations);
  measure(begin, end, populations, batch);
}

void Solver::measure(Index begin, Index end, const PopulationBatch& populations,
                     FlowBatch& batch) const {
  batch_kernels_.flow(populations, end - begin, batch);
  if (force_ == Vec{}) return;
  own_.for_each_level(begin, end, [&](int level, Index low, Index high) {
    const Vec half = 0.5 * lattice_force(level);
    for (int a = 0; a < flow_->dimension; ++a) {
      for (Index i = low; i < high; ++i) batch.velocity[a][i - begin] += half[a];
    }
  });
}

void Solver::take_knudsen(Index begin, Index end, Column& sums) {
  own_.for_each_level(begin, end, [&](int level, Index low, Index high) {
    const Index first = own_.first_leaf(level);
    stepper_->take_knudsen(level, low - first, high - first, &sums[low - begin]);
  });
}

double Solver::mean_excess_density() const {
  const double total = integrate<2>(own_, [&](Index begin, Index end, double* excess) {
    FlowBatch batch;
    read(begin, end, batch);
    std::copy_n(batch.excess.begin(), end - begin, excess);
  });
  return total / mesh_.fluid_volume();
}

PopulationBatch& scratch_populations() {
  thread_local PopulationBatch batch{};
  return batch;
}

}  // namespace knmesh
