#include "solver/solver.h"

#include <cmath>
#include <utility>

#include "base/error.h"
#include "base/ranks.h"
#include "case/drive.h"
#include "case/grids.h"
#include "case/level_steps.h"
#include "mesh/balance.h"
#include "mesh/integral.h"
#include "settings/model.h"
#include "solver/divergence.h"
#include "solver/remap_flow.h"
#include "solver/storage/level_part.h"
#include "solver/uniform/stepper.h"

namespace knmesh {

namespace {

std::shared_ptr<Case> fitted_to(const Mesh& mesh, Case setup) {
  choose_collision(setup, mesh.grid(0).spacing, mesh.levels());
  return std::make_shared<Case>(std::move(setup));
}

}  // namespace

Solver::Solver(Case setup, const Mesh& mesh) : Solver(fitted_to(mesh, std::move(setup)), mesh) {}

Solver::Solver(std::shared_ptr<Case> setup, Mesh mesh)
    : setup_(std::move(setup)), patches_(*setup_), mesh_(std::move(mesh)) {
  fluxes_.patches.resize(patches_.size());
  fluxes_.mass_leakage.resize(setup_->bodies.size());
  if (!covers(mesh_.grid(0), *setup_)) throw InputError("the mesh does not fit the case's domain");
  if (!is_balanced(mesh_.grid(0), mesh_.splits()))
    throw InputError(
        "the mesh is not balanced (2:1 between neighbouring levels); generate it with knmesh-map");
  if (mesh_.levels() > 1) require_refinable(*setup_);
  const std::vector<LevelCells> cells = classify_cells(setup_->bodies, mesh_);
  own_ = OwnLeaves(mesh_, partition_cells(cells, ranks::count()));
  stepper_ = setup_->model.fluid() == Fluid::kIncompressible
                 ? make_stepper(*setup_, mesh_, cells, own_)
                 : make_uniform_stepper(*setup_, own_);
  has_outlet_offset_ = setup_->has_resistances() ||
                       (has_outlet(*setup_) && !has_constant_drive(*setup_, setup_->time.ramp));
  if (setup_->bulk_velocity) bulk_force_.emplace(*setup_, units().time_step, mesh_.levels());
  set_steps(0);
}

Remap Solver::remesh(Mesh mesh) {
  Solver next(setup_, std::move(mesh));
  next.bulk_force_ = bulk_force_;
  next.set_steps(steps_);
  Remap remap(mesh_, own_, next.own_);
  remap_flow(*this, remap, next);
  next.restore(boundary_history());
  mesh_ = std::move(next.mesh_);
  own_ = std::move(next.own_);
  stepper_ = std::move(next.stepper_);
  return remap;
}

void Solver::sum_knudsen(bool on) {
  sensing_ = on;
  if (on) stepper_->start_sensing();
}

void Solver::serialise(Archive& archive) {
  archive.numbers("ledger", fluxes_.let_in, fluxes_.corrected);
  if (archive.restoring() && !archive.has("leaked")) return;
  archive.list("leaked", fluxes_.mass_leakage);
  if (fluxes_.mass_leakage.size() != setup_->bodies.size()) archive.reject("leaked");
}

std::vector<HistoryEntry> Solver::boundary_history() const {
  std::vector<HistoryEntry> entries;
  BoundaryHistory history(entries, /*restoring=*/false);
  stepper_->serialise(history);
  if (std::optional<BulkForce> copy = bulk_force_) copy->serialise(history);
  entries = ranks::gather(entries);
  std::ranges::sort(entries, {}, &HistoryEntry::key);
  entries.erase(std::unique(entries.begin(), entries.end(),
                            [](const auto& a, const auto& b) { return a.key == b.key; }),
                entries.end());
  return entries;
}

void Solver::restore(std::vector<HistoryEntry> entries) {
  BoundaryHistory history(entries, /*restoring=*/true);
  stepper_->serialise(history);
  if (bulk_force_) bulk_force_->serialise(history);
  set_steps(steps_);
}

void Solver::set_steps(Index steps) {
  steps_ = steps;
  force_ = force_at(static_cast<double>(steps) * units().time_step);
}

Vec Solver::force_at(double instant) const {
  if (bulk_force_) return units().time_step / units().velocity * bulk_force_->force();
  if (is_zero(setup_->force)) return {};
  return setup_->ramp(instant) * units().time_step / units().velocity *
         evaluate(setup_->force, {}, instant);
}

void Solver::take(int steps, std::span<double> extra_sums) {
  const auto force = [this](double instant) { return force_at(instant); };
  if (const auto found =
          stepper_->take({steps_, force, sensing_, extra_sums, steps == 2}, fluxes_)) {
    steps_ += found->turn;
    report_divergence(*this, found->level, found->cell, found->instant / setup_->time_unit());
  }
  for (int body = 0; body < std::ssize(fluxes_.mass_leakage); ++body) {
    for (int patch = patches_.first_wall(body); patch < patches_.first_wall(body + 1); ++patch)
      fluxes_.mass_leakage[body] += fluxes_.patches[patch].leak;
  }
  steps_ += steps;
  if (bulk_force_ && steps_ % bulk_force_->interval() == 0) {
    bulk_force_->update(mean_velocity(), mesh_.fluid_volume() / mesh_.grid(0).cell_count(),
                        static_cast<double>(steps_) * units().time_step);
  }
  set_steps(steps_);
}

double Solver::outlet_offset() const {
  return has_outlet_offset_ ? units().pressure * stepper_->outlet_shift() : 0;
}

ReferencePressure Solver::reference_pressure(double steps_ago) const {
  ReferencePressure reference =
      setup_->reference_pressure((static_cast<double>(steps_) - steps_ago) * units().time_step);
  reference.level += stepper_->windkessel_level() - outlet_offset();
  return reference;
}

Load Solver::patch_load(int patch) const {
  const LatticeUnits unit = units();
  const double force =
      setup_->density * square(unit.velocity) * std::pow(unit.spacing, setup_->dimension - 1);
  const PatchExchange& exchange = fluxes_.patches[patch];
  return {force * exchange.momentum, force * unit.spacing * exchange.moment};
}

Load Solver::body_load(int body) const {
  Load sum;
  for (int patch = patches_.first_wall(body); patch < patches_.first_wall(body + 1); ++patch)
    sum += patch_load(patch);
  return sum;
}

Throughflow Solver::throughflow(int patch) const {
  const LatticeUnits unit = units();
  const PatchExchange& exchange = fluxes_.patches[patch];
  return {exchange.inflow * unit.velocity * std::pow(unit.spacing, setup_->dimension - 1),
          exchange.density * unit.pressure};
}

void Solver::check() const {
  parallel_chunks(own_.cells(), [&](Index begin, Index end) {
    const Index diverged = stepper_->first_diverged(begin, end, force_);
    own_.for_each_leaf(diverged, end, [&](const Mesh::Leaf& leaf) {
      report_divergence(*this, leaf.level, leaf.cell, time());
    });
  });
}

double Solver::updates_per_step() const {
  const LevelSteps steps(*setup_, mesh_.levels());
  double updates = 0;
  for (int level = 0; level < mesh_.levels(); ++level)
    updates += static_cast<double>(steps.count(level) * mesh_.leaves(level).size());
  return updates;
}

Vec Solver::mean_velocity() const {
  const Vec total = integrate_all<3, 3>(own_, [&](Index begin, Index end, auto& columns) {
    FlowBatch batch;
    read(begin, end, batch);
    for (int a = 0; a < 3; ++a)
      std::copy_n(batch.velocity[a].begin(), end - begin, columns[a].begin());
  });
  return units().velocity / mesh_.fluid_volume() * total;
}

double Solver::mean_excess_density() const {
  const LevelSteps steps(*setup_, mesh_.levels());
  const double total = integrate<2>(own_, [&](Index begin, Index end, double* excess) {
    FlowBatch batch;
    read(begin, end, batch);
    own_.for_each_level(begin, end, [&](int level, Index low, Index high) {
      for (Index i = low - begin; i < high - begin; ++i)
        excess[i] = batch.excess[i] / steps.pace(level);
    });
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
