#include "solver/solver.h"

#include <bit>
#include <cmath>
#include <utility>

#include "base/error.h"
#include "base/text.h"
#include "mesh/balance.h"
#include "solver/carry.h"

namespace knmesh {

Solver::Solver(Case flow, Mesh mesh)
    : Solver(std::make_shared<const Case>(std::move(flow)), std::move(mesh)) {}

Solver::Solver(std::shared_ptr<const Case> flow, Mesh mesh)
    : flow_(std::move(flow)),
      mesh_(std::move(mesh)),
      batch_kernels_(knmesh::batch_kernels(flow_->model)),
      face_totals_(mesh_.levels()),
      momenta_(mesh_.levels(), std::vector<Vec>(flow_->bodies.size())),
      body_forces_(flow_->bodies.size()) {
  if (!covers(mesh_.grid(0), *flow_)) throw InputError("the mesh does not fit the case's domain");
  if (!is_balanced(mesh_.grid(0), mesh_.splits())) throw InputError("the mesh is not balanced");
  const std::vector<LevelCells> cells = classify_cells(flow_->bodies, mesh_);
  for (int level = 0; level < mesh_.levels(); ++level) {
    levels_.push_back(make_level(*flow_, mesh_, cells, level));
  }
  set_steps(0);
}

Remap Solver::remesh(Mesh mesh) {
  Solver next(flow_, std::move(mesh));
  next.set_steps(steps_);
  Remap remap(mesh_, next.mesh_);
  carry_flow(*this, remap, next);
  mesh_ = std::move(next.mesh_);
  levels_ = std::move(next.levels_);
  return remap;
}

void Solver::set_steps(Index steps) {
  steps_ = steps;
  set_force(static_cast<double>(steps) * units().time_step);
}

void Solver::set_force(double instant) {
  if (is_zero(flow_->force)) return;
  force_ = flow_->ramp(instant) * units().time_step / units().velocity *
           evaluate(flow_->force, {}, instant);
}

void Solver::step() {
  const Index ticks = Index{1} << (mesh_.levels() - 1);
  for (Index number = 0; number < ticks; ++number) tick(number);
  set_steps(steps_ + 1);

  const double unit = square(units().velocity) * std::pow(units().spacing, flow_->dimension - 1);
  for (std::size_t body = 0; body < body_forces_.size(); ++body) {
    Vec sum{};
    for (int level = 0; level < mesh_.levels(); ++level)
      sum = sum + mesh_.relative_volume(level) * std::exchange(momenta_[level][body], {});
    body_forces_[body] = unit * sum;
  }
}

// A tick is one step of the finest level. The levels whose steps begin with it all hold the flow
// of the same instant, so the transfers between them need no interpolation in time.
void Solver::tick(Index number) {
  const int finest = mesh_.levels() - 1;
  const int coarsest = number == 0 ? 0 : finest - std::countr_zero(static_cast<unsigned>(number));
  const double step = units().time_step;
  const double now = step * (static_cast<double>(steps_) + std::ldexp(number, -finest));

  set_force(now);
  for (int level = finest; level >= coarsest; --level) {
    if (const auto cell = levels_[level]->sweep(lattice_force(level)))
      report_divergence(level, *cell, now);
  }
  // Next to a body, a restriction may read the finer level's own covered cells.
  for (int level = finest - 1; level >= coarsest; --level)
    levels_[level]->restrict_from(*levels_[level + 1]);
  for (int level = coarsest; level < finest; ++level)
    levels_[level + 1]->prolong_from(*levels_[level]);
  apply_boundaries(coarsest, now);
  for (int level = finest - 1; level >= finest - std::countr_one(static_cast<unsigned>(number));
       --level)
    mass_refluxed_ +=
        mesh_.relative_volume(level) * levels_[level]->settle_with(*levels_[level + 1]);
}

void Solver::apply_boundaries(int coarsest, double now) {
  for (int level = coarsest; level < mesh_.levels(); ++level) {
    face_totals_[level] =
        levels_[level]->finish_step(now + units(level).time_step / 2, momenta_[level]);
  }
  const OutletShifts outlets = outlet_shifts(*flow_, face_totals_);
  for (int level = coarsest; level < mesh_.levels(); ++level) {
    const FaceValues shifts = outlets.on_level(level);
    levels_[level]->shift_outlets(shifts);
    mass_let_in_ += mesh_.relative_volume(level) * face_totals_[level].gain_after(shifts);
  }
}

void Solver::check() const {
  parallel_chunks(mesh_.cells(), [&](Index begin, Index end) {
    FlowBatch batch;
    read(begin, end, batch);
    mesh_.for_each_leaf(begin, end, [&](const Mesh::Leaf& leaf) {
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
  mesh_.for_each_level(begin, end, [&](int level, Index low, Index high) {
    const Index first = mesh_.first_leaf(level);
    levels_[level]->read(low - first, high - first, batch, low - begin);
  });
}

void Solver::write(Index begin, Index end, const PopulationBatch& batch) {
  mesh_.for_each_level(begin, end, [&](int level, Index low, Index high) {
    const Index first = mesh_.first_leaf(level);
    levels_[level]->write(low - first, high - first, batch, low - begin);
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
  mesh_.for_each_level(begin, end, [&](int level, Index low, Index high) {
    const Vec half = 0.5 * lattice_force(level);
    for (int a = 0; a < flow_->dimension; ++a) {
      for (Index i = low; i < high; ++i) batch.velocity[a][i - begin] += half[a];
    }
  });
}

double Solver::mean_excess_density() const {
  const double total = parallel_sum(mesh_.cells(), [&](Index begin, Index end) {
    FlowBatch batch;
    read(begin, end, batch);
    double sum = 0;
    mesh_.for_each_level(begin, end, [&](int level, Index low, Index high) {
      const double volume = mesh_.relative_volume(level);
      for (Index i = low; i < high; ++i) sum += volume * batch.excess[i - begin];
    });
    return sum;
  });
  return total / mesh_.fluid_volume();
}

double solver_bytes(const Case& flow, const Mesh& mesh) {
  const std::vector<LevelCells> cells = classify_cells(flow.bodies, mesh);
  double bytes = 0;
  for (int level = 0; level < mesh.levels(); ++level) {
    bytes += level_bytes(flow, mesh.grid(level), cells[level]) + mesh.leaves(level).bytes();
  }
  return bytes;
}

PopulationBatch& scratch_populations() {
  thread_local PopulationBatch batch{};
  return batch;
}

}  // namespace knmesh
