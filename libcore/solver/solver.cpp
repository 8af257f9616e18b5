#include "solver/solver.h"

#include <cmath>
#include <utility>

#include "base/error.h"
#include "base/ranks.h"

#include "mesh/balance.h"
#include "mesh/integral.h"
#include "solver/carry.h"
#include "solver/divergence.h"
#include "solver/storage/level_part.h"
#include "solver/uniform/stepper.h"

namespace knmesh {

Solver::Solver(Case setup, Mesh mesh)
    : Solver(std::make_shared<const Case>(std::move(setup)), std::move(mesh)) {}

Solver::Solver(std::shared_ptr<const Case> setup, Mesh mesh)
    : setup_(std::move(setup)),
      mesh_(std::move(mesh)),

      body_forces_(setup_->bodies.size()) {
  if (!covers(mesh_.grid(0), *setup_)) throw InputError("the mesh does not fit the case's domain");
  if (!is_balanced(mesh_.grid(0), mesh_.splits())) throw InputError("the mesh is not balanced");
  if (mesh_.levels() > 1) require_refinable(*setup_);
  const std::vector<LevelCells> cells = classify_cells(setup_->bodies, mesh_);
  own_ = OwnLeaves(mesh_, partition_cells(cells, ranks::count()));
  stepper_ = setup_->model.fluid() == Fluid::kIncompressible
                 ? make_stepper(*setup_, mesh_, cells, own_)
                 : make_uniform_stepper(*setup_, own_);
  set_steps(0);
}

Remap Solver::remesh(Mesh mesh) {
  Solver next(setup_, std::move(mesh));
  next.set_steps(steps_);
  Remap remap(mesh_, own_, next.own_);
  carry_flow(*this, remap, next);
  mesh_ = std::move(next.mesh_);
  own_ = std::move(next.own_);
  stepper_ = std::move(next.stepper_);
  return remap;
}

void Solver::sum_knudsen(bool on) {
  sensing_ = on;
  if (on) stepper_->start_sensing();
}

void Solver::keep(Archive& archive) {
  archive.numbers("ledger", ledger_.let_in, ledger_.refluxed);
  std::vector<OutletMemory> memories;
  if (!archive.restoring()) stepper_->save_outlets(memories);
  memories = ranks::gather(memories);
  std::ranges::sort(memories, {}, &OutletMemory::key);
  memories.erase(std::unique(memories.begin(), memories.end(),
                             [](const auto& a, const auto& b) { return a.key == b.key; }),
                 memories.end());
  archive.items("outlets", memories);
  if (archive.restoring()) stepper_->restore_outlets(memories);
}

void Solver::set_steps(Index steps) {
  steps_ = steps;
  force_ = force_at(static_cast<double>(steps) * units().time_step);
}

Vec Solver::force_at(double instant) const {
  if (is_zero(setup_->force)) return {};
  return setup_->ramp(instant) * units().time_step / units().velocity *
         evaluate(setup_->force, {}, instant);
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
      report_divergence(*this, found->level, found->cell, start_of(tick) / setup_->time_unit());
  }
  ++steps_;

  const double unit = square(units().velocity) * std::pow(units().spacing, setup_->dimension - 1);
  for (std::size_t body = 0; body < body_forces_.size(); ++body)
    body_forces_[body] = unit * ledger_.momenta[body];
}

void Solver::check() const {
  parallel_chunks(own_.cells(), [&](Index begin, Index end) {
    const Index unsound = stepper_->first_unsound(begin, end, force_);
    own_.for_each_leaf(unsound, end, [&](const Mesh::Leaf& leaf) {
      report_divergence(*this, leaf.level, leaf.cell, time());
    });
  });
}

double Solver::updates_per_step() const {
  return std::ldexp(mesh_.effective_cells(), mesh_.levels() - 1);
}

double Solver::mean_excess_density() const {
  const double total = integrate<2>(own_, [&](Index begin, Index end, double* excess) {
    FlowBatch batch;
    read(begin, end, batch);
    std::copy_n(batch.excess.begin(), end - begin, excess);
  });
  return total / mesh_.fluid_volume();
}

double Solver::mean_energy() const {
  const double per_pressure = kSoundSpeedSquared / (setup_->model.gamma - 1);
  const double total = integrate<3>(own_, [&](Index begin, Index end, double* energy) {
    FlowBatch batch;
    read(begin, end, batch);
    for (Index i = 0; i < end - begin; ++i) {
      const double squared_speed = square(batch.velocity[0][i]) + square(batch.velocity[1][i]);
      energy[i] = per_pressure * batch.pressure[i] + (1 + batch.excess[i]) * squared_speed / 2;
    }
  });
  return total / mesh_.fluid_volume();
}

void require_refinable(const Case& setup) {
  if (setup.model.fluid() == Fluid::kIncompressible) return;
  throw InputError(
      "the case '{}' is {}, and that model runs on uniform grids only; use knmesh-coarse with a "
      "higher domain.resolution, or export the map to another solver",
      setup.name, name_of(setup.model.fluid(), kFluidNames));
}

}  // namespace knmesh
