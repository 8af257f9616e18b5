#include "analysis/recorder.h"

#include <iterator>
#include <map>
#include <utility>

#include "analysis/sampler.h"
#include "base/ranks.h"
#include "solver/run.h"

namespace knmesh {

std::vector<Probe> probes_of(const Case& flow, bool points) {
  std::vector<Probe> result;
  std::copy_if(flow.probes.begin(), flow.probes.end(), std::back_inserter(result),
               [&](const Probe& probe) { return (probe.points == 1) == points; });
  return result;
}

Recorder::Recorder(const Solver& solver)
    : solver_(solver),
      points_(probes_of(solver.flow(), true)),
      stride_(sample_stride(solver)),
      sums_(solver.flow().bodies.size()) {
  const Case& flow = solver.flow();
  for (const Body& body : flow.bodies) {
    records_.areas.push_back(body.reference_area ? *body.reference_area
                                                 : body.solid.frontal_area(stream_direction(flow)));
  }
  records_.forces.resize(sums_.size());
  records_.probes.resize(points_.size());
}

void Recorder::after_step() {
  if (sums_.empty() && points_.empty()) return;
  for (std::size_t body = 0; body < sums_.size(); ++body)
    sums_[body] = sums_[body] + solver_.body_forces()[body];
  if (++steps_ == stride_) add_row();
}

const Records& Recorder::finish() {
  if (steps_ > 0) add_row();
  return records_;
}

void Recorder::add_row() {
  const int dimension = solver_.flow().dimension;
  records_.times.push_back(solver_.time());
  for (std::size_t body = 0; body < sums_.size(); ++body) {
    const Vec mean = 1 / static_cast<double>(steps_) * std::exchange(sums_[body], {});
    records_.forces[body].insert(records_.forces[body].end(), mean.begin(),
                                 mean.begin() + dimension);
  }
  steps_ = 0;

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
        Vec{units.pressure * batch.excess[0]}};
  }
  ranks::sum(std::span(flows));
  const Sampler velocity(solver_.mesh(), [&](Index leaf) { return flows[rows.at(leaf)][0]; });
  const Sampler pressure(solver_.mesh(), [&](Index leaf) { return flows[rows.at(leaf)][1]; });
  for (std::size_t k = 0; k < points_.size(); ++k) {
    const Vec here = velocity(points_[k].from).value;
    records_.probes[k].insert(records_.probes[k].end(), here.begin(), here.begin() + dimension);
    records_.probes[k].push_back(pressure(points_[k].from).value[0]);
  }
}

}  // namespace knmesh
