#include "callbacks/probe_reader.h"

#include <iterator>

#include "base/ranks.h"
#include "sampling/sampler.h"

namespace knmesh {

ProbeReader::ProbeReader(const Solver& solver)
    : solver_(solver), points_(probes_of(solver.setup(), true)) {}

void ProbeReader::read() {
  if (points_.empty()) return;
  if (!mesh_) {
    places_.clear();
    const Sampler finder(mesh_.emplace(solver_.mesh()), [&](Index leaf) {
      places_.emplace(leaf, places_.size());
      return Vec{};
    });
    for (const Probe& point : points_) finder(point.from);
  }
  const LatticeUnits units = solver_.units();
  const Index first = pending_++ * std::ssize(places_);
  flows_.resize(first + places_.size());
  references_.push_back(solver_.reference_pressure());
  FlowBatch batch;
  for (const auto& [leaf, place] : places_) {
    const Index own = solver_.own().from_whole(leaf);
    if (own == kAbsent) continue;
    solver_.read(own, own + 1, batch);
    flows_[first + place] = {
        units.velocity * Vec{batch.velocity[0][0], batch.velocity[1][0], batch.velocity[2][0]},
        Vec{units.pressure * batch.pressure[0]}};
  }
}

void ProbeReader::flush(std::vector<std::vector<double>>& tables) {
  if (!mesh_ || pending_ == 0) return;
  ranks::sum(std::span(flows_));
  const Case& setup = solver_.setup();
  for (Index first = 0; pending_ > 0; --pending_, first += std::ssize(places_)) {
    const Sampler velocity(*mesh_, [&](Index leaf) { return flows_[first + places_.at(leaf)][0]; });
    const Sampler pressure(*mesh_, [&](Index leaf) { return flows_[first + places_.at(leaf)][1]; });
    for (std::size_t k = 0; k < points_.size(); ++k) {
      const Vec here = velocity(points_[k].from).value;
      tables[k].insert(tables[k].end(), here.begin(), here.begin() + setup.dimension);
      tables[k].push_back(references_.end()[-pending_](points_[k].from) +
                          pressure(points_[k].from).value[0]);
    }
  }
  flows_.clear();
  references_.clear();
}

}  // namespace knmesh
