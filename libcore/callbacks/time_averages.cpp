#include "callbacks/time_averages.h"

#include <algorithm>
#include <cmath>

#include "base/prefetch.h"
#include "base/timings.h"
#include "callbacks/sample_clock.h"
#include "mesh/integral.h"
#include "solver/fields.h"
#include "timeseries/statistics.h"

namespace knmesh {

namespace {

int products_of(const Case& setup) {
  return setup.time.reynolds_stresses ? stress_size(setup.dimension) : setup.dimension;
}

/// Samples the flow from `time.average_from` on. A flow that is steady before then is sampled once.
/// If an earlier callback changes that time, the averages restart.
class Averaging final : public Callback {
 public:
  Averaging(const Solver& solver, TimeAverages& statistics, WallShear* walls)
      : solver_(solver),
        statistics_(statistics),
        walls_(walls),
        from_(solver.setup().time.average_from),
        clock_(new_clock()),
        wall_stride_(new_wall_stride()) {}

  void after_step() override {
    const timings::Scope scope(Phase::kTimeAverages);
    follow_case();
    if (clock_.is_due(solver_.steps())) statistics_.sample(solver_);
    if (are_walls_due(solver_.steps())) walls_->sample();
  }

  [[nodiscard]] bool watches(Index steps) const override {
    return clock_.is_due(steps) || are_walls_due(steps);
  }

  void remap(const Remap& remap) override {
    statistics_.remap(remap);
    if (walls_ != nullptr) walls_->forget_mesh();
  }

  void serialise(Archive& archive) override {
    follow_case();
    if (!clock_.has_begun()) return;
    clock_.serialise(archive);
    statistics_.serialise(archive, solver_);
    // Samples of the walls are of no use if the start of the average lacks them.
    if (archive.restoring() && !archive.has("wall_stride")) walls_ = nullptr;
    if (walls_ == nullptr) return;
    archive.numbers("wall_stride", wall_stride_);
    if (wall_stride_ == 0) archive.reject("wall_stride");
    walls_->serialise(archive, "wall_shear");
  }

  void summarise(RunSummary& summary, bool finished) override {
    if (summary.converged && from_ && statistics_.samples() == 0) statistics_.sample(solver_);
    summary.samples = statistics_.samples();
    if (finished && summary.samples > 1)
      summary.standard_error = standard_error_of(statistics_.relative_rms(solver_.own()),
                                                 solver_.time() - from_.value_or(0));
  }

 private:
  [[nodiscard]] SampleClock new_clock() const {
    const double end = solver_.setup().time.end;
    return {solver_, steps_in(solver_, from_.value_or(end)), steps_in(solver_, end)};
  }

  /// A sample of the walls costs several steps, and 200 give a mean to under 1% of its amplitude.
  [[nodiscard]] Index new_wall_stride() const {
    constexpr double kWallInterval = 0.1;
    constexpr double kWallSamples = 200;
    const double window = solver_.setup().time.end - from_.value_or(0);
    const Index steps = steps_in(solver_, std::min(kWallInterval, window / kWallSamples));
    return std::min(steps | 1, cycle_stride(solver_));
  }

  [[nodiscard]] bool are_walls_due(Index steps) const {
    if (walls_ == nullptr || !from_) return false;
    const Index since = steps - steps_in(solver_, *from_);
    return since > 0 && since % wall_stride_ == wall_stride_ / 2;
  }

  void follow_case() {
    if (from_ == solver_.setup().time.average_from) return;
    from_ = solver_.setup().time.average_from;
    clock_ = new_clock();
    statistics_ = {};
    wall_stride_ = new_wall_stride();
    if (walls_ != nullptr) walls_->clear_sums();
  }

  const Solver& solver_;
  TimeAverages& statistics_;
  WallShear* walls_;
  std::optional<double> from_;
  SampleClock clock_;
  Index wall_stride_;
};

}  // namespace

int TimeAverages::bytes_per_cell(const Case& setup) {
  return 8 * (1 + setup.dimension + products_of(setup));
}

void TimeAverages::allocate(const Solver& solver) {
  const Index cells = solver.own().cells();
  dimension_ = solver.setup().dimension;
  products_ = products_of(solver.setup());
  for (int a = 0; a < dimension_; ++a) mean_velocity_[a].resize(cells);
  for (int k = 0; k < products_; ++k) deviations_[k].resize(cells);
  mean_pressure_.resize(cells);
}

void TimeAverages::serialise(Archive& archive, const Solver& solver) {
  archive.numbers("samples", samples_);
  if (samples_ == 0) return;
  allocate(solver);
  archive.leaves("mean_pressure", 1, mean_pressure_);
  for (int a = 0; a < dimension_; ++a) {
    archive.leaves(std::string("mean_u") + kAxisNames[a], 1, mean_velocity_[a]);
    archive.leaves(std::string("deviations_u") + kAxisNames[a], 1, deviations_[a]);
  }
  for (int k = dimension_; k < products_; ++k) {
    const auto [a, b] = stress_axes(dimension_, k);
    archive.leaves(std::string("deviations_u") + kAxisNames[a] + kAxisNames[b], 1, deviations_[k]);
  }
}

void TimeAverages::sample(const Solver& solver) {
  const Index cells = solver.own().cells();
  allocate(solver);
  const double weight = 1 / static_cast<double>(++samples_);
  const LatticeUnits units = solver.units();
  const ReferencePressure reference = solver.reference_pressure();

  parallel_chunks(cells, [&, weight, units](Index begin, Index end) {
    FlowBatch batch;
    solver.read(begin, end, batch);
    to_total_pressure(solver, reference, begin, end, batch.pressure);
    const auto in_lines = [&](std::initializer_list<const double*> columns, auto&& update) {
      // Prefetching the next chunk one cache line at a time overlaps memory traffic with work.
      constexpr Index kLine = 8;
      for (Index first = 0; first < end - begin; first += kLine) {
        for (const double* column : columns) fetch(column + first + kChunk);
        const Index last = std::min(first + kLine, end - begin);
        for (Index i = first; i < last; ++i) update(i);
      }
    };
    double* pressure = &mean_pressure_[begin];
    in_lines({pressure},
             [&](Index i) { pressure[i] += weight * (batch.pressure[i] - pressure[i]); });
    for (int a = 0; a < dimension_; ++a) {
      double* mean = &mean_velocity_[a][begin];
      double* deviations = &deviations_[a][begin];
      in_lines({mean, deviations}, [&](Index i) {
        const double deviation = batch.velocity[a][i] =
            units.velocity * batch.velocity[a][i] - mean[i];
        mean[i] += weight * deviation;
        deviations[i] += (1 - weight) * square(deviation);
      });
    }
    for (int k = dimension_; k < products_; ++k) {
      const auto [a, b] = stress_axes(dimension_, k);
      const Column& first = batch.velocity[a];
      const Column& second = batch.velocity[b];
      double* products = &deviations_[k][begin];
      in_lines({products}, [&](Index i) { products[i] += (1 - weight) * first[i] * second[i]; });
    }
  });
}

void TimeAverages::remap(const Remap& remap) {
  if (samples_ == 0) return;
  remap.apply(mean_pressure_, 1);
  for (int k = 0; k < products_; ++k) remap.apply(deviations_[k], 1);
  for (int a = 0; a < dimension_; ++a) {
    remap.apply(mean_velocity_[a], 1);
    // Interpolating a steep slope can give a child cell a negative variance.
    for (double& sum : deviations_[a]) sum = std::max(sum, 0.0);
  }
}

double TimeAverages::relative_rms(const OwnLeaves& own) const {
  const auto total = [&](auto&& term) {
    return integrate<4>(own, [&](Index begin, Index end, double* values) {
      std::fill_n(values, end - begin, 0.0);
      for (int a = 0; a < dimension_; ++a) {
        for (Index i = begin; i < end; ++i) values[i - begin] += term(a, i);
      }
    });
  };
  const double variance =
      total([&](int a, Index i) { return deviations_[a][i] / static_cast<double>(samples_); });
  const double mean = total([&](int a, Index i) { return square(mean_velocity_[a][i]); });
  return variance > 0 ? std::sqrt(variance / (mean + variance)) : 0;
}

std::vector<LazyField> TimeAverages::fields() const {
  if (samples_ == 0) return {};
  const auto view = [](const char* name, int width, const std::vector<double>* columns,
                       auto convert) {
    return LazyField{name, width, [columns, width, convert](Index begin, Index end, double* rows) {
                       for (Index i = begin; i < end; ++i) {
                         for (int c = 0; c < width; ++c) *rows++ = convert(columns[c][i]);
                       }
                     }};
  };
  const auto count = static_cast<double>(samples_);
  std::vector<LazyField> fields{
      view("mean_velocity", dimension_, mean_velocity_.data(), std::identity()),
      view("mean_pressure", 1, &mean_pressure_, std::identity()),
      view("rms_velocity", dimension_, deviations_.data(),
           [count](double sum) { return std::sqrt(sum / count); })};
  if (products_ > dimension_)
    fields.push_back(view("reynolds_stress", products_, deviations_.data(),
                          [count](double sum) { return sum / count; }));
  return fields;
}

std::unique_ptr<Callback> averaging_callback(const Solver& solver, TimeAverages& averages,
                                             WallShear* walls) {
  return std::make_unique<Averaging>(solver, averages, walls);
}

}  // namespace knmesh
