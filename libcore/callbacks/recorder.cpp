#include "callbacks/recorder.h"

#include <fmt/format.h>

#include "base/timings.h"
#include "callbacks/sample_clock.h"
#include "case/wetted.h"
#include "settings/references.h"

namespace knmesh {
namespace {

constexpr std::array<double, 5> kFourthDifference{1, -4, 6, -4, 1};

/// Adds the loads on the mirror images of a part of a body.
void add_mirror_images(const Case& setup, const Body& body, Load& load) {
  for (int face = 0; face < 6; ++face) {
    if (!body.mirrors[face]) continue;
    const int axis = face / 2;
    Load image{load.force, -1 * load.torque};
    image.force[axis] *= -1;
    image.torque[axis] *= -1;
    const Vec to_image = 2 * (setup.on_face(body.centre, face) - body.centre);
    load += {image.force, image.torque + cross(to_image, image.force)};
  }
}

}  // namespace

Recorder::Recorder(const Solver& solver)
    : solver_(solver),
      open_(open_patches(solver.setup())),
      stride_(record_stride(solver)),
      probes_(solver),
      static_loads_(solver),
      patches_{std::vector<Load>(solver.patches().size() - solver.patches().first_wall(0))},
      late_patches_(patches_) {
  clear_sums();
  for (OpenPatch& open : open_) {
    if (Patches::is_face(open.patch) && !is_zero(solver.setup().gravity))
      open.centre = open_centre(solver.setup(), solver.mesh(), open.patch);
  }
  records_.areas = reference_areas(solver.setup());
  records_.forces.resize(forces_.size());
  records_.torques.resize(forces_.size());
  records_.ports.resize(open_.size());
  records_.probes.resize(probes_.probes());
  measure_ports();
}

void Recorder::measure_ports() {
  records_.port_areas.clear();
  for (const OpenPatch& open : open_)
    records_.port_areas.push_back(open_area(solver_.setup(), solver_.mesh(), open.patch));
}

void Recorder::clear_sums() {
  steps_ = torque_steps_ = 0;
  forces_.assign(solver_.setup().bodies.size(), {});
  torques_ = forces_;
  flows_.assign(open_.size(), {});
}

// An impulsive start excites staggered momentum, which changes sign at every step and every cell.
// Bounce-back does not damp it, and its force on a body can exceed the drag. Subtracting 1/16 of
// the load's fourth difference in time removes it, and leaves a smooth load almost unchanged.
void Recorder::read_loads() {
  const std::size_t count = patches_.loads.size();
  loads_.resize(count);
  for (std::size_t k = 0; k < count; ++k)
    loads_[k] = solver_.patch_load(solver_.patches().first_wall(0) + static_cast<int>(k));
  static_loads_.add_to(loads_);
  const Case& setup = solver_.setup();
  for (int k = 0; k < std::ssize(loads_) && symmetry_faces(setup).any(); ++k) {
    const int body = solver_.patches().body_of(solver_.patches().first_wall(0) + k);
    add_mirror_images(setup, setup.bodies[body], loads_[k]);
  }
  last_loads_.insert(last_loads_.end(), loads_.begin(), loads_.end());
  if (last_loads_.size() < kFourthDifference.size() * count) return;
  for (std::size_t step = 0; step < kFourthDifference.size(); ++step) {
    for (std::size_t k = 0; k < count; ++k)
      loads_[k] += -kFourthDifference[step] / 16 * last_loads_[step * count + k];
  }
  last_loads_.erase(last_loads_.begin(), last_loads_.begin() + std::ssize(loads_));
}

void Recorder::after_step() {
  // The probes are flushed once this many readings are buffered.
  constexpr Index kMostPending = 4096;
  if (!watches(solver_.steps())) return;
  const timings::Scope scope(Phase::kRecords);
  read_loads();
  const Patches& patches = solver_.patches();
  for (int body = 0; body < std::ssize(forces_); ++body) {
    Load load;
    for (int patch = patches.first_wall(body); patch < patches.first_wall(body + 1); ++patch)
      load += loads_[patch - patches.first_wall(0)];
    forces_[body] = forces_[body] + load.force;
    torques_[body] = torques_[body] + load.torque;
  }
  ReferencePressure reference = solver_.reference_pressure(0.5);
  reference.level -= solver_.setup().pressure_datum;
  for (std::size_t k = 0; k < open_.size(); ++k) {
    const Throughflow flow = solver_.throughflow(open_[k].patch);
    flows_[k] = {flows_[k].flow_rate + flow.flow_rate,
                 flows_[k].gauge_pressure + flow.gauge_pressure + reference(open_[k].centre)};
  }
  const TimeSettings& time = solver_.setup().time;
  add_patch_loads(patches_, time.average_from.value_or(kInfinity));
  if (!time.average_from) add_patch_loads(late_patches_, time.end / 2);
  ++torque_steps_;
  if (++steps_ < stride_) return;
  add_row(records_);
  clear_sums();
  probes_.read();
  if (probes_.pending() * static_cast<Index>(probes_.probes()) >= kMostPending)
    probes_.flush(records_.probes);
}

// The sums restart with each row until a row ends after `from`, so that they cover the same steps
// as the load that is reported for the whole body.
void Recorder::add_patch_loads(PatchSums& sums, double from) {
  if (steps_ == 0 && (records_.times.empty() || records_.times.back() <= from)) {
    std::ranges::fill(sums.loads, Load());
    sums.steps = 0;
  }
  ++sums.steps;
  for (std::size_t k = 0; k < loads_.size(); ++k) sums.loads[k] += loads_[k];
}

std::vector<std::vector<Load>> Recorder::means_of(const PatchSums& sums) const {
  std::vector<std::vector<Load>> loads(forces_.size());
  auto sum = sums.loads.begin();
  for (std::size_t body = 0; body < loads.size() && sums.steps > 0; ++body) {
    for (int patch = 0; patch < solver_.setup().bodies[body].patch_count(); ++patch)
      loads[body].push_back(1 / static_cast<double>(sums.steps) * *sum++);
  }
  return loads;
}

void Recorder::remap(const Remap& /*remap*/) {
  probes_.flush(records_.probes);
  probes_.forget_mesh();
  measure_ports();
}

Records Recorder::records() {
  probes_.flush(records_.probes);
  Records all = records_;
  all.patch_loads = means_of(patches_);
  all.late_patch_loads = means_of(late_patches_);
  if (steps_ == 0) return all;
  add_row(all);
  probes_.read();
  probes_.flush(all.probes);
  return all;
}

void Recorder::add_row(Records& records) const {
  const Case& setup = solver_.setup();
  records.times.push_back(solver_.time());
  const auto append = [](Records::Table& table, const Vec& sum, Index steps, int width) {
    const Vec mean = 1 / static_cast<double>(std::max<Index>(steps, 1)) * sum;
    if (steps > 0) table.insert(table.end(), mean.begin(), mean.begin() + width);
  };
  for (std::size_t body = 0; body < forces_.size(); ++body) {
    append(records.forces[body], forces_[body], steps_, setup.dimension);
    append(records.torques[body], torques_[body], torque_steps_, 3);
  }
  for (std::size_t k = 0; k < open_.size() && torque_steps_ > 0; ++k) {
    append(records.ports[k], {flows_[k].flow_rate, flows_[k].gauge_pressure}, torque_steps_, 2);
    records.ports[k].back() += setup.pressure_datum;
  }
}

void Recorder::serialise(Archive& archive) {
  probes_.flush(records_.probes);
  const auto serialise_sums = [&](const std::string& name, auto& sums) {
    const std::size_t count = sums.size();
    archive.items(name, sums);
    if (sums.size() != count) archive.reject(name);
  };
  const auto serialise_tables = [&](std::string_view kind, std::vector<Records::Table>& tables,
                                    std::size_t width, bool whole) {
    for (std::size_t k = 0; k < tables.size(); ++k) {
      const std::string name = fmt::format("{}_{}", kind, k);
      archive.list(name, tables[k]);
      const std::size_t full = width * records_.times.size();
      if (tables[k].size() % width != 0 ||
          (whole ? tables[k].size() != full : tables[k].size() > full))
        archive.reject(name);
    }
  };
  const std::size_t dimension = solver_.setup().dimension;
  archive.numbers("unrecorded", steps_);
  serialise_sums("force_sums", forces_);
  archive.list("times", records_.times);
  serialise_tables("force", records_.forces, dimension, true);
  serialise_tables("probe", records_.probes, dimension + 1, true);
  if (archive.restoring() && !archive.has("load_steps")) return;
  archive.numbers("load_steps", torque_steps_, patches_.steps);
  serialise_sums("torque_sums", torques_);
  serialise_sums("port_sums", flows_);
  serialise_sums("patch_sums", patches_.loads);
  serialise_tables("torque", records_.torques, 3, false);
  serialise_tables("port", records_.ports, 2, false);
  if (archive.restoring() && !archive.has("late_steps")) return;
  archive.numbers("late_steps", late_patches_.steps);
  serialise_sums("late_patch_sums", late_patches_.loads);
  archive.items("last_loads", last_loads_);
  if (last_loads_.size() > (kFourthDifference.size() - 1) * patches_.loads.size() ||
      last_loads_.size() % std::max<std::size_t>(patches_.loads.size(), 1) != 0)
    archive.reject("last_loads");
}

}  // namespace knmesh
