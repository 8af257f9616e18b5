#include "analysis/recorder.h"

#include <fmt/core.h>

#include <iterator>
#include <map>

#include "analysis/sampler.h"
#include "base/ranks.h"
#include "geometry/shadow.h"
#include "run/time_loop.h"

namespace knmesh {
namespace {

/// A sheet that lies along the stream has no frontal area, and takes its plan area.
double default_area(const Shape& shape, const Domain& domain, const Vec& stream) {
  const double frontal = frontal_area(shape, domain, stream);
  const double size = std::min(norm(shape.bounds().extent()), norm(domain.box.extent()));
  if (frontal > 1e-9 * std::pow(size, domain.dimension() - 1)) return frontal;
  double plan = frontal;
  for (int axis = 0; axis < domain.dimension(); ++axis)
    plan = std::max(plan, frontal_area(shape, domain, as_vec(along(axis, 1))));
  return plan;
}

std::vector<double> reference_areas(const Case& setup) {
  std::vector<double> areas(setup.bodies.size());
  if (areas.empty()) return areas;
  const Vec stream = stream_direction(setup);
  parallel_each(std::ssize(areas), [&](Index number) {
    const Body& body = setup.bodies[number];
    areas[number] = body.reference_area ? *body.reference_area
                                        : default_area(body.solid.shape(), setup.domain(), stream);
  });
  return areas;
}

}  // namespace

std::vector<Probe> probes_of(const Case& setup, bool points) {
  std::vector<Probe> result;
  std::copy_if(setup.probes.begin(), setup.probes.end(), std::back_inserter(result),
               [&](const Probe& probe) { return (probe.points == 1) == points; });
  return result;
}

Recorder::Recorder(const Solver& solver)
    : solver_(solver),
      points_(probes_of(solver.setup(), true)),
      stride_(sample_stride(solver)),
      sums_(solver.setup().bodies.size()) {
  records_.areas = reference_areas(solver.setup());
  records_.forces.resize(sums_.size());
  records_.probes.resize(points_.size());
}

void Recorder::after_step() {
  if (sums_.empty() && points_.empty()) return;
  for (std::size_t body = 0; body < sums_.size(); ++body)
    sums_[body] = sums_[body] + solver_.body_forces()[body];
  if (++steps_ < stride_) return;
  add_row(records_);
  steps_ = 0;
  std::ranges::fill(sums_, Vec{});
}

Records Recorder::records() const {
  Records all = records_;
  if (steps_ > 0) add_row(all);
  return all;
}

void Recorder::keep(Archive& archive) {
  const std::size_t dimension = solver_.setup().dimension;
  archive.numbers("unrecorded", steps_);
  archive.items("force_sums", sums_);
  if (sums_.size() != records_.forces.size()) archive.reject("force_sums");
  archive.list("times", records_.times);
  const auto keep_all = [&](std::string_view kind, std::vector<std::vector<double>>& tables,
                            std::size_t width) {
    for (std::size_t k = 0; k < tables.size(); ++k) {
      const std::string name = fmt::format("{}_{}", kind, k);
      archive.list(name, tables[k]);
      if (tables[k].size() != width * records_.times.size()) archive.reject(name);
    }
  };
  keep_all("force", records_.forces, dimension);
  keep_all("probe", records_.probes, dimension + 1);
}

void Recorder::add_row(Records& records) const {
  const int dimension = solver_.setup().dimension;
  records.times.push_back(solver_.time());
  for (std::size_t body = 0; body < sums_.size(); ++body) {
    const Vec mean = 1 / static_cast<double>(steps_) * sums_[body];
    records.forces[body].insert(records.forces[body].end(), mean.begin(), mean.begin() + dimension);
  }

  if (points_.empty()) return;

  // A first pass finds the leaves that the probes read. Each rank then fills in those that it has.
  std::map<Index, Index> rows;
  const Sampler finder(solver_.mesh(), [&](Index leaf) {
    rows.emplace(leaf, rows.size());
    return Vec{};
  });
  for (const Probe& point : points_) finder(point.from);
  const LatticeUnits units = solver_.units();
  std::vector<std::array<Vec, 2>> flows(rows.size());
  FlowBatch batch;
  for (const auto& [leaf, row] : rows) {
    const Index own = solver_.own().from_whole(leaf);
    if (own == kAbsent) continue;
    solver_.read(own, own + 1, batch);
    flows[row] = {
        units.velocity * Vec{batch.velocity[0][0], batch.velocity[1][0], batch.velocity[2][0]},
        Vec{units.pressure * batch.pressure[0]}};
  }
  ranks::sum(std::span(flows));
  const Sampler velocity(solver_.mesh(), [&](Index leaf) { return flows[rows.at(leaf)][0]; });
  const Sampler pressure(solver_.mesh(), [&](Index leaf) { return flows[rows.at(leaf)][1]; });
  for (std::size_t k = 0; k < points_.size(); ++k) {
    const Vec here = velocity(points_[k].from).value;
    records.probes[k].insert(records.probes[k].end(), here.begin(), here.begin() + dimension);
    records.probes[k].push_back(pressure(points_[k].from).value[0]);
  }
}

}  // namespace knmesh
