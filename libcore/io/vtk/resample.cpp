#include "io/vtk/resample.h"

#include <fmt/format.h>
#include <vtkCellData.h>
#include <vtkDataArray.h>
#include <vtkGenericCell.h>
#include <vtkIdList.h>
#include <vtkNew.h>
#include <vtkPointData.h>
#include <vtkStaticCellLocator.h>

#include <algorithm>
#include <cmath>

#include "base/error.h"
#include "base/least_squares.h"
#include "base/parallel.h"
#include "base/text.h"
#include "io/vtk/source.h"

namespace knmesh {
namespace {

struct Array {
  vtkDataArray* values;
  bool on_cells;

  [[nodiscard]] std::string name() const { return values->GetName(); }
  [[nodiscard]] int components() const { return values->GetNumberOfComponents(); }
  [[nodiscard]] Vec at(vtkIdType id) const {
    Vec value{};
    values->GetTuple(id, value.data());
    return value;
  }
};

/// Those of up to three components, with the cells' first.
std::vector<Array> arrays_of(vtkDataSet& data) {
  std::vector<Array> arrays;
  for (const bool on_cells : {true, false}) {
    vtkFieldData* all =
        on_cells ? static_cast<vtkFieldData*>(data.GetCellData()) : data.GetPointData();
    for (int k = 0; k < all->GetNumberOfArrays(); ++k) {
      vtkDataArray* values = all->GetArray(k);
      if (values != nullptr && values->GetName() != nullptr &&
          values->GetNumberOfComponents() <= 3 &&
          values->GetNumberOfTuples() ==
              (on_cells ? data.GetNumberOfCells() : data.GetNumberOfPoints()))
        arrays.push_back({values, on_cells});
    }
  }
  return arrays;
}

[[noreturn]] void refuse(const std::string& file, const std::string& lack,
                         const std::vector<Array>& arrays) {
  std::vector<std::string> names;
  names.reserve(arrays.size());
  for (const Array& array : arrays) names.push_back(array.name());
  throw InputError("{} has {}; its fields are: {}", file, lack,
                   names.empty() ? "none" : fmt::format("{}", fmt::join(names, ", ")));
}

Array named(const std::vector<Array>& arrays, const std::string& name, const std::string& file) {
  const auto found = std::ranges::find(arrays, name, &Array::name);
  if (found == arrays.end()) refuse(file, fmt::format("no field '{}'", name), arrays);
  return *found;
}

std::optional<Array> find_velocity(const std::vector<Array>& arrays, const ImportOptions& options,
                                   int dimension, const std::string& file) {
  if (!options.field.empty()) {
    const Array array = named(arrays, options.field, file);
    if (array.components() >= dimension) return array;
    throw InputError(
        "'{}' in {} is not a velocity: it has {} component{}. A scalar goes to --sensor-field",
        options.field, file, array.components(), array.components() == 1 ? "" : "s");
  }
  std::vector<Array> vectors = arrays;
  std::erase_if(vectors, [&](const Array& array) { return array.components() < dimension; });
  for (const Array& array : vectors) {
    if (const std::string name = lower_case(array.name()); name == "velocity" || name == "u")
      return array;
  }
  if (!options.sensor_field.empty()) return {};
  if (vectors.size() != 1)
    refuse(file, "no field that is plainly the velocity, so name one with --field", arrays);
  return vectors[0];
}

Bounds box_of(const std::array<double, 6>& ends) {
  return {{ends[0], ends[2], ends[4]}, {ends[1], ends[3], ends[5]}};
}

/// Takes points of the domain to the data's coordinates.
class Placement {
 public:
  Placement(vtkDataSet& data, const Case& setup, const ImportOptions& options,
            const std::string& file) {
    std::array<double, 6> ends{};
    data.GetBounds(ends.data());
    box_ = box_of(ends);
    const Bounds local = box_.moved(-1 * setup.origin);
    bool like = true;
    bool within = true;
    for (int axis = 0; axis < setup.dimension; ++axis) {
      // A solver's outer nodes often lie half a cell within the walls, or beyond them.
      slack_[axis] = std::max(0.04 * setup.size[axis], 1.5 * setup.length / setup.resolution);
      like = like && std::abs(box_.extent()[axis] - setup.size[axis]) <= slack_[axis];
      within = within && box_.extent()[axis] > 0.2 * setup.size[axis] &&
               local.low[axis] > -slack_[axis] &&
               local.high[axis] < setup.size[axis] + slack_[axis];
    }
    // A case with an origin of its own says where it lies in the data.
    if (setup.origin != Vec{}) like = like && within;
    if (!options.origin && !like && !within) {
      throw InputError(
          "{} runs from {} to {}, but the case's domain {}; give the case the data's "
          "units, and --origin if it is only a part",
          file, format_point(box_.low, 3, norm(setup.size)),
          format_point(box_.high, 3, norm(setup.size)), setup.place(setup.domain().box));
    }
    origin_ = options.origin.value_or(like ? box_.middle() - 0.5 * setup.size : setup.origin);
    if (setup.dimension == 2 && (!options.origin || box_.extent()[2] == 0 || origin_[2] == 0))
      origin_[2] = box_.middle()[2];
    if (!like) slack_ = {};
  }

  Vec operator()(const Vec& point) const {
    Vec moved = point + origin_;
    for (int axis = 0; axis < 3; ++axis) {
      const double inside = std::clamp(moved[axis], box_.low[axis], box_.high[axis]);
      if (std::abs(inside - moved[axis]) <= slack_[axis]) moved[axis] = inside;
    }
    return moved;
  }

 private:
  Bounds box_;
  Vec origin_{};
  Vec slack_{};
};

/// Evaluates arrays at one point after another, for one thread.
class Probe {
 public:
  Probe(vtkDataSet& data, vtkStaticCellLocator& locator)
      : data_(data), locator_(locator), weights_(data.GetMaxCellSize()) {}

  /// Returns whether the data has a cell there.
  bool move_to(Vec point) {
    Vec local{};
    id_ = locator_.FindCell(point.data(), 0, cell_, local.data(), weights_.data());
    point_ = point;
    return id_ >= 0;
  }

  Vec value(const Array& array) {
    if (array.on_cells) return along_gradient(array);
    Vec sum{};
    for (vtkIdType k = 0; k < cell_->GetNumberOfPoints(); ++k) {
      if (std::abs(weights_[k]) > 1e-9)
        sum = sum + weights_[k] * array.at(cell_->GetPointId(static_cast<int>(k)));
    }
    return sum;
  }

 private:
  Vec centre(vtkIdType id) {
    data_.GetCellPoints(id, corners_);
    Vec sum{};
    for (vtkIdType k = 0; k < corners_->GetNumberOfIds(); ++k) {
      Vec corner{};
      data_.GetPoint(corners_->GetId(k), corner.data());
      sum = sum + corner;
    }
    return 1 / static_cast<double>(corners_->GetNumberOfIds()) * sum;
  }

  Vec along_gradient(const Array& array) {
    std::array<double, 6> ends{};
    cell_->GetBounds(ends.data());
    const Vec extent = box_of(ends).extent();
    const Vec middle = centre(id_);
    // In the cell's own extents, so that a thin one gets all its slopes.
    const auto offset = [&](const Vec& point) {
      Vec scaled = point - middle;
      for (int axis = 0; axis < 3; ++axis)
        scaled[axis] = extent[axis] > 0 ? scaled[axis] / extent[axis] : 0;
      return scaled;
    };
    const Vec step = offset(point_);
    Vec value = array.at(id_);
    if (norm(step) < 1e-6) return value;

    std::vector<vtkIdType> near;
    for (vtkIdType k = 0; k < cell_->GetNumberOfPoints(); ++k) {
      data_.GetPointCells(cell_->GetPointId(static_cast<int>(k)), cells_);
      near.insert(near.end(), cells_->begin(), cells_->end());
    }
    std::ranges::sort(near);
    near.erase(std::unique(near.begin(), near.end()), near.end());
    std::erase_if(near, [&](vtkIdType id) { return !std::isfinite(norm(array.at(id))); });
    std::vector<Vec> offsets;
    offsets.reserve(near.size());
    for (const vtkIdType id : near) offsets.push_back(offset(centre(id)));
    const std::vector<FitWeight> weights = fit_weights(offsets, 1);
    for (std::size_t k = 0; k < near.size(); ++k)
      value = value + dot(weights[k].slope, step) * array.at(near[k]);
    return value;
  }

  vtkDataSet& data_;
  vtkStaticCellLocator& locator_;
  std::vector<double> weights_;
  vtkNew<vtkGenericCell> cell_;
  vtkNew<vtkIdList> corners_;
  vtkNew<vtkIdList> cells_;
  vtkIdType id_ = -1;
  Vec point_{};
};

ForeignFlow sample(vtkDataSet& data, const Case& setup, const ImportOptions& options,
                   const std::string& file) {
  const int dimension = setup.dimension;
  const std::vector<Array> arrays = arrays_of(data);
  const std::optional<Array> velocity = find_velocity(arrays, options, dimension, file);
  std::optional<Array> sensor;
  if (!options.sensor_field.empty()) sensor = named(arrays, options.sensor_field, file);
  const Placement place(data, setup, options, file);
  const vtkNew<vtkStaticCellLocator> locator;
  locator->SetDataSet(&data);
  locator->BuildLocator();
  // The first of these calls builds what the threads then share.
  const vtkNew<vtkIdList> unused;
  data.GetPointCells(0, unused);

  const Mesh all(make_grid(setup, setup.resolution));
  ForeignFlow result{0, {"velocity", dimension, std::vector<double>(all.cells() * dimension)}, {}};
  if (sensor) result.sensor = Field{"user", 1, std::vector<double>(all.cells())};
  parallel_chunks(all.cells(), [&](Index begin, Index end) {
    Probe probe(data, *locator);
    all.for_each_leaf(begin, end, [&](const Mesh::Leaf& leaf) {
      const bool found = probe.move_to(place(all.centre(leaf)));
      Vec value = found && velocity ? probe.value(*velocity) : Vec{};
      const double size = found && sensor ? norm(probe.value(*sensor)) : 0;
      if (!found || !std::isfinite(norm(value) + size)) value.fill(std::nan(""));
      std::copy_n(value.begin(), dimension, &result.velocity.values[leaf.index * dimension]);
      if (sensor) result.sensor->values[leaf.index] = size;
    });
  });
  return result;
}

}  // namespace

void resample(const std::filesystem::path& path, const Case& setup, const ImportOptions& options,
              const std::function<void(const ForeignFlow&)>& take) {
  const VtkSource source(path);
  const std::vector<double>& times = source.times();
  const double window = setup.time.average * setup.time_unit() * (1 - 1e-9);
  const double first =
      options.from_time.value_or(source.is_openfoam() ? times.back() - window : times.front());
  if (first > times.back())
    throw InputError("--from-time {:g}: {} ends at {:g}", first, path.string(), times.back());
  for (std::size_t k = 0; k < times.size(); ++k) {
    if (times[k] < first) continue;
    ForeignFlow instant = sample(*source.read(k), setup, options, path.string());
    instant.time = times[k];
    take(instant);
  }
}

}  // namespace knmesh
