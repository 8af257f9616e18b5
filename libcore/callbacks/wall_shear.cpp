#include "callbacks/wall_shear.h"

#include <algorithm>
#include <numeric>

#include "base/per_thread.h"
#include "base/ranks.h"
#include "geometry/box_tree.h"

namespace knmesh {
namespace {

constexpr Index kPointsInRun = 1024;

/// A place a little off a wall, which tells the two sides of a sheet apart.
Vec off_wall(const Mesh& mesh, const Vec& centre, const Vec& normal) {
  return centre + mesh.grid(mesh.leaf_at(centre).level).spacing * normal;
}

}  // namespace

void WallShear::place_points() {
  // The pieces in a cell share a point if their normals are within 30 degrees.
  constexpr double kSameSide = 0.866;
  std::vector<WallMesh::Piece> pieces =
      make_wall_mesh(solver_.setup(), solver_.mesh(), true).pieces;
  std::erase_if(pieces,
                [&](const auto& piece) { return piece.wall != wall_.value_or(piece.wall); });
  for (auto first = pieces.begin(); first != pieces.end();) {
    const auto end = std::find_if(first, pieces.end(), [&](const WallMesh::Piece& piece) {
      return piece.wall != first->wall || piece.level != first->level || piece.cell != first->cell;
    });
    const std::span side(first, std::stable_partition(first + 1, end, [&](const auto& piece) {
                           return dot(piece.normal, first->normal) > kSameSide;
                         }));
    Point point{.wall = 1.0 * first->wall};
    for (const WallMesh::Piece& piece : side) {
      point.area += piece.area;
      point.centre = point.centre + piece.area / point.area * (piece.centre - point.centre);
      point.normal = point.normal + piece.area * piece.normal;
    }
    point.normal = normalised(point.normal);
    points_.push_back(point);
    first += std::ssize(side);
  }
}

void WallShear::fit() {
  const Mesh& mesh = solver_.mesh();
  runs_.assign((points_.size() + kPointsInRun - 1) / kPointsInRun, {{solver_.setup(), mesh}});
  parallel_each(std::ssize(runs_), [&](Index number) {
    Run& run = runs_[number];
    for (Index k = number * kPointsInRun;
         k < std::min((number + 1) * kPointsInRun, std::ssize(points_)); ++k) {
      const Point& point = points_[k];
      const Mesh::Leaf leaf = mesh.leaf_at(point.centre);
      run.shears.push_back(run.stencils.shear({{},
                                               point.centre,
                                               point.normal,
                                               point.area,
                                               static_cast<int>(point.wall),
                                               leaf.level,
                                               leaf.cell}));
    }
    run.stencils.finish();
  });
  leaves_.clear();
  for (const Run& run : runs_) {
    for (const WallStencils::NearCell& cell : run.stencils.cells()) leaves_.push_back(cell.leaf);
  }
  std::ranges::sort(leaves_);
  leaves_.erase(std::ranges::unique(leaves_).begin(), leaves_.end());
  for (Run& run : runs_) {
    for (const WallStencils::NearCell& cell : run.stencils.cells())
      run.slots.push_back(std::ranges::lower_bound(leaves_, cell.leaf) - leaves_.begin());
  }
}

/// One rank alone adds to each value, so the sum over the ranks is exact.
std::vector<double> WallShear::read_velocities() const {
  std::vector<double> values(3 * leaves_.size());
  const double unit = solver_.units().velocity;
  parallel_for(std::ssize(leaves_), kPointsInRun, [&](Index begin, Index end) {
    FlowBatch batch;
    Index first = 0;
    Index last = 0;
    for (Index k = begin; k < end; ++k) {
      const Index own = solver_.own().from_whole(leaves_[k]);
      if (own == kAbsent) continue;
      if (own < first || own >= last) {
        first = own;
        last = std::min(own + kChunk, solver_.own().cells());
        solver_.read(first, last, batch);
      }
      for (int a = 0; a < solver_.setup().dimension; ++a)
        values[3 * k + a] = unit * batch.velocity[a][own - first];
    }
  });
  ranks::sum(std::span<double>(values));
  return values;
}

double WallShear::sample() {
  if (points_.empty() && samples_ == 0) place_points();
  if (runs_.empty()) fit();
  ++samples_;
  const Case& setup = solver_.setup();
  const std::vector<double> values = read_velocities();
  const double instant = solver_.time() * setup.time_unit();
  PerThread walls{WallVelocities(setup)};
  walls.prepare();
  std::vector<double> forces(runs_.size());
  parallel_each(std::ssize(runs_), [&](Index number) {
    const Run& run = runs_[number];
    WallStencils::Velocities velocities;
    for (std::size_t k = 0; k < run.slots.size(); ++k) {
      const double* value = &values[3 * run.slots[k]];
      velocities.fluid.push_back({value[0], value[1], value[2]});
      velocities.wall.push_back(walls.own()(run.stencils.cells()[k], {instant, instant}));
    }
    for (Index k = 0; k < std::ssize(run.shears); ++k) {
      const Vec stress =
          setup.density * setup.viscosity * run.stencils.shear_rate(run.shears[k], velocities);
      Point& point = points_[number * kPointsInRun + k];
      point.magnitude += norm(stress);
      point.stress = point.stress + stress;
      forces[number] += point.area * norm(stress);
    }
  });
  double area = 0;
  for (const Point& point : points_) area += point.area;
  return area > 0 ? std::accumulate(forces.begin(), forces.end(), 0.0) / area : 0;
}

void WallShear::clear_sums() {
  if (std::exchange(samples_, 0) == 0) return;
  for (Point& point : points_) {
    point.magnitude = 0;
    point.stress = {};
  }
}

void WallShear::serialise(Archive& archive, const std::string& name) {
  archive.numbers(name + "_samples", samples_);
  archive.items(name + "_points", points_);
  const auto is_wall = [&](const Point& point) {
    return point.wall >= 0 && point.wall < wall_of_face(solver_.setup(), 6) &&
           solver_.setup()
                   .domain()
                   .box.grown(solver_.units().spacing)
                   .squared_distance(point.centre) == 0;
  };
  if (!std::ranges::all_of(points_, is_wall)) archive.reject(name + "_points");
}

double WallShear::mean_oscillation() const {
  double sum = 0;
  double area = 0;
  for (const Point& point : points_) {
    sum += point.area * oscillatory_shear_index(norm(point.stress), point.magnitude);
    area += point.area;
  }
  return area > 0 ? sum / area : 0;
}

std::vector<double> WallShear::table() const {
  std::vector<double> rows;
  if (samples_ == 0) return rows;
  for (const Point& point : points_) {
    const auto [x, y, z] = off_wall(solver_.mesh(), point.centre, point.normal);
    const double rest = std::max(point.magnitude - norm(point.stress), 0.0);
    rows.insert(rows.end(), {x, y, z, rest / static_cast<double>(samples_)});
  }
  return rows;
}

std::vector<double> oscillating_shear(const std::vector<double>& table, const Mesh& mesh,
                                      const WallMesh& wall) {
  struct Row {
    Vec place;
    double value;
    [[nodiscard]] Bounds bounds() const { return {place, place}; }
  };
  std::vector<Row> rows;
  for (std::size_t k = 0; k + 3 < table.size(); k += 4)
    rows.push_back({{table[k], table[k + 1], table[k + 2]}, table[k + 3]});
  const BoxTree<Row> tree(rows);
  std::vector<double> values(wall.pieces.size());
  parallel_for(std::ssize(values), 256, [&](Index begin, Index end) {
    for (Index k = begin; k < end; ++k) {
      const Vec place = off_wall(mesh, wall.pieces[k].centre, wall.pieces[k].normal);
      double least = kInfinity;
      tree.minimise(
          {0, kInfinity}, [&](const Bounds& box) { return box.squared_distance(place); },
          [&](const Row& row) {
            const double squared = dot(row.place - place, row.place - place);
            if (squared < least) values[k] = row.value;
            return least = std::min(least, squared);
          });
    }
  });
  return values;
}

}  // namespace knmesh
