#include "refine/mapper.h"

#include <algorithm>
#include <limits>
#include <stdexcept>

#include "base/error.h"
#include "base/memory.h"
#include "case/units.h"
#include "mesh/balance.h"
#include "mesh/voxels.h"

namespace knmesh {
namespace {

constexpr double kUnlimited = std::numeric_limits<double>::infinity();

/// What building a mesh takes for each row of cells: a span in each of a few sets, and its index.
constexpr double kBytesPerRow = 100;

class Mapper {
 public:
  Mapper(const Case& flow, const Mesh& sensor_mesh, const Field& sensor)
      : settings_(flow.mesh),
        has_bodies_(!flow.bodies.empty()),
        base_(make_grid(flow, base_resolution(flow), "mesh.base")),
        sensor_mesh_(sensor_mesh),
        sensor_(sensor),
        range_(sensor.values),
        buffer_(settings_.levels - 1),
        voxels_(flow.bodies, base_) {
    require_rows(base_, 1);
    const Grid finest = base_.refined(settings_.levels - 1);
    if (flow.wall_buffer(0) > 0 || flow.wall_buffer(1) > 0) require_rows(finest, 1);
    for (const Body& body : flow.bodies) {
      const Vec extent = body.solid.shape().bounds().extent();
      double share = flow.wall_buffer(body) > 0 ? 1 : 0;
      for (int axis = 1; axis < flow.dimension; ++axis)
        share *= std::min(extent[axis] / flow.size[axis], 1.0);
      require_rows(finest, share);
    }
    if (!buffer_.empty()) buffer_.back() = wall_buffer(flow, base_.refined(settings_.levels - 2));
    balance(base_, buffer_);
  }

  /// The paper's choice: the levels share the sensor's range of log K equally.
  [[nodiscard]] LevelRule fitted() const {
    const double octaves = range_.most > 0 ? std::log2(range_.most / range_.least) : 0;
    // A sensor that is uniform but for round-off has no range to share.
    if (octaves < 1e-4) return {range_.most, 1};
    return {range_.least, settings_.levels / octaves};
  }

  [[nodiscard]] LevelRule within(double budget, double scale) const {
    const double smallest = cost(buffer_);
    if (smallest > budget) {
      const bool buffered = !buffer_.empty() && !buffer_.back().empty();
      throw InputError(
          "a budget of {} effective cells is too small for {}: the smallest budget that "
          "works is {:.0f}; or lower {}",
          budget, buffered ? "the wall buffer" : "the coarsest level", std::ceil(smallest),
          buffered ? "the buffer, the base or the levels" : "the base");
    }
    if (range_.most == 0) return {0, scale};
    // Bisect on log2 of the threshold, from all cells finest to no cell flagged.
    double too_fine = std::log2(range_.least) - settings_.levels / scale;
    double fits = std::log2(range_.most);
    if (splits({std::exp2(too_fine), scale}, budget)) return {std::exp2(too_fine), scale};
    while (fits - too_fine > 1e-6) {
      const double middle = (too_fine + fits) / 2;
      (splits({std::exp2(middle), scale}, budget) ? fits : too_fine) = middle;
    }
    return {std::exp2(fits), scale};
  }

  [[nodiscard]] RefinementMap map(const LevelRule& rule) const {
    Splits result = splits(rule, kUnlimited).value();
    const bool buffered = result.empty() || (buffer_.back() - result.back()).empty();
    if (!buffered || !is_balanced(base_, result)) {
      throw std::logic_error("the map lost its wall buffer or its balance");
    }
    return {voxels_.mesh(std::move(result)), rule};
  }

 private:
  static void require_rows(const Grid& grid, double share) {
    require_memory(kBytesPerRow * share * grid.cells[1] * grid.cells[2], "this map");
  }

  /// In effective cells.
  [[nodiscard]] double cost(const Splits& splits) const {
    return has_bodies_ ? voxels_.mesh(splits).effective_cells()
                       : effective_cells(count_leaves(base_, splits));
  }

  /// The leaves of one sensor level with at least this value.
  [[nodiscard]] CellSet flagged(int level, double value) const {
    const CellSet& leaves = sensor_mesh_.leaves(level).cells();
    if (range_.most == 0 || value > range_.most) return {};
    if (value <= range_.least) return leaves;
    CellSet result;
    const double* sensor = sensor_.values.data() + sensor_mesh_.first_leaf(level);
    for (const Span& span : leaves.spans()) {
      const double* end = sensor + (span.end - span.begin);
      const auto x_of = [&](const double* at) { return span.end - static_cast<int>(end - at); };
      while (sensor != end) {
        const double* first = std::find_if(sensor, end, [&](double k) { return k >= value; });
        sensor = std::find_if(first, end, [&](double k) { return k < value; });
        result.append({span.z, span.y, x_of(first), x_of(sensor)});
      }
    }
    return result;
  }

  /// A solid sensor cell may hold fluid on a finer level, which then goes with the cells beside it.
  [[nodiscard]] CellSet with_solid_rim(const CellSet& cells, int level) const {
    if (!has_bodies_) return cells;
    return cells |
           (dilated(cells, sensor_mesh_.grid(level), 1) & sensor_mesh_.solids(level).cells());
  }

  /// The balanced splits of a rule, or nothing if they pass the budget.
  [[nodiscard]] std::optional<Splits> splits(const LevelRule& rule, double budget) const {
    Splits result = buffer_;
    for (int level = 0; level + 1 < settings_.levels; ++level) {
      const Grid finer = base_.refined(level + 1);
      for (int from = 0; from < sensor_mesh_.levels(); ++from) {
        const Grid& sensor_grid = sensor_mesh_.grid(from);
        const CellSet cells = flagged(from, rule.least_value(level + 1));
        // The flagged volume bounds the cost, so a hopeless rule is dropped before it is drawn.
        const double share = static_cast<double>(cells.size()) / sensor_grid.cell_count();
        if (std::ldexp(share * finer.cell_count(), level + 2 - settings_.levels) > budget + 1)
          return {};
        require_rows(finer, share);
        const Grid grid = base_.refined(level);
        result[level] =
            result[level] | dilated(overlapping(with_solid_rim(cells, from), sensor_grid, grid),
                                    grid, settings_.margin);
      }
    }
    balance(base_, result);
    if (!is_balanced(base_, result)) throw std::logic_error("balancing failed");
    if (cost(result) > budget) return {};
    return result;
  }

  MeshSettings settings_;
  bool has_bodies_;
  Grid base_;
  const Mesh& sensor_mesh_;
  const Field& sensor_;
  SensorRange range_;
  /// The coarsest mesh that keeps the wall buffer.
  Splits buffer_;
  mutable Voxeliser voxels_;
};

}  // namespace

double base_resolution(const Case& flow) {
  const double half = flow.resolution / 2;
  return flow.mesh.base.value_or(whole_cells(flow, half) ? half : flow.resolution);
}

RefinementMap make_map(const Case& flow, const Mesh& sensor_mesh, const Field& sensor) {
  const MeshSettings& settings = flow.mesh;
  const Mapper mapper(flow, sensor_mesh, sensor);
  const double scale = settings.scale.value_or(kDefaultScale);
  if (settings.budget) return mapper.map(mapper.within(*settings.budget, scale));
  if (settings.threshold) return mapper.map({*settings.threshold, scale});
  if (!settings.scale) return mapper.map(mapper.fitted());
  if (settings.sensor != Sensor::kKnudsen) {
    throw InputError("with the {} sensor, a scale needs a threshold or a budget too",
                     name_of(settings.sensor, kSensorNames));
  }
  // The flow's Knudsen number, as in Palabos and OpenLB.
  return mapper.map({mach_number(flow.model) / flow.reynolds(), scale});
}

}  // namespace knmesh
