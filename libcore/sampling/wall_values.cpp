#include "sampling/wall_values.h"

#include <unordered_map>

#include "base/least_squares.h"
#include "base/per_thread.h"
#include "case/wall_functions.h"
#include "physics/wall_law.h"

namespace knmesh {
namespace {

using Piece = WallMesh::Piece;

/// The radius of the fitting stencil around a piece, in cells.
constexpr int kReach = 3;

/// A fluid cell near a wall.
struct NearCell {
  Index leaf;
  Vec centre;
  /// The vector from the nearest wall point to the centre, and the wall's velocity at that point.
  Vec from_wall;
  Vec wall_velocity;
};

struct PieceValues {
  double pressure;
  /// The shear stress over the dynamic viscosity.
  Vec shear_rate{};
  bool is_resolved = false;
};

/// Fits the wall values of neighbouring pieces, and caches their cells. It is not thread-safe.
class WallFit {
 public:
  WallFit(const Case& setup, const Mesh& mesh, const WallFlow& flow,
          const std::vector<WallMotion>& motions)
      : setup_(setup), mesh_(mesh), flow_(flow), motions_(motions) {}

  PieceValues operator()(const Piece& piece) {
    if (std::pair(piece.level, piece.cell) != place_) gather(piece.level, piece.cell);
    const double spacing = mesh_.grid(piece.level).spacing;
    std::vector<const NearCell*> cells;
    for (const NearCell& cell : near_) {
      if (faces(cell, piece, spacing)) cells.push_back(&cell);
    }
    if (!cells.empty()) {
      Vec rate = shear_rate(piece, cells);
      if (uses_wall_function(setup_, setup_.bodies[piece.body], spacing))
        rate = with_wall_function(piece, cells, rate);
      return {pressure(piece, cells, 2), rate, true};
    }
    for (const NearCell& cell : near_) cells.push_back(&cell);
    return {cells.empty() ? NAN : pressure(piece, cells, 0)};
  }

 private:
  /// Whether a cell is near a piece, and has its nearest wall on the same side of the same surface.
  [[nodiscard]] static bool faces(const NearCell& cell, const Piece& piece, double spacing) {
    const Vec offset = cell.centre - piece.centre;
    const Vec foot = offset - cell.from_wall;
    return norm(offset) <= kReach * spacing &&
           dot(cell.from_wall, piece.normal) > 0.5 * norm(cell.from_wall) &&
           std::abs(dot(foot, piece.normal)) <= 0.5 * std::max(spacing, norm(foot));
  }

  void gather(int level, const Cell& middle) {
    place_ = {level, middle};
    near_.clear();
    const Grid& grid = mesh_.grid(level);
    const Cell reach{kReach, kReach, grid.dimension == 3 ? kReach : 0};
    CellSet::box(shifted(middle, {-reach[0], -reach[1], -reach[2]}),
                 shifted(shifted(middle, reach), {1, 1, 1}))
        .for_each([&](const Cell& cell) {
          const Cell wrapped = grid.wrapped(cell);
          if (grid.faces_beyond(wrapped).any()) return;
          const Mesh::Leaf leaf = mesh_.leaf_at(grid.centre(wrapped));
          if (leaf.index == kAbsent) return;
          // A coarser leaf is added several times, which weights it by its volume.
          NearCell& found = near_.emplace_back(near_cell(leaf));
          found.centre = found.centre + (grid.centre(cell) - grid.centre(wrapped));
        });
  }

  const NearCell& near_cell(const Mesh::Leaf& leaf) {
    const auto [entry, is_new] = cache_.try_emplace(leaf.index);
    if (is_new) {
      const Vec centre = mesh_.centre(leaf);
      const int body = setup_.bodies.nearest(centre);
      const SurfacePoint foot = setup_.bodies[body].solid.nearest(centre);
      entry->second = {leaf.index, centre, centre - foot.point, wall_velocity(body, foot)};
    }
    return entry->second;
  }

  /// The wall's velocity, averaged over the flow's time interval.
  [[nodiscard]] Vec wall_velocity(int body, const SurfacePoint& point) const {
    const WallMotion& motion = motions_[body];
    if (!motion.moves()) return {};
    const auto [from, to] = flow_.time;
    const int instants = from < to && (motion.changes() || setup_.ramp(from) < 1) ? 256 : 1;
    const Vec arm = setup_.arm(setup_.bodies[body], point.point);
    Vec sum{};
    for (int k = 0; k < instants; ++k) {
      const double time = std::lerp(from, to, (k + 0.5) / instants);
      sum = sum + setup_.ramp(time) * motion.sliding(point, arm, time);
    }
    return 1.0 / instants * sum;
  }

  [[nodiscard]] double pressure(const Piece& piece, std::span<const NearCell* const> cells,
                                int degree) const {
    const double spacing = mesh_.grid(piece.level).spacing;
    std::vector<Vec> offsets;
    for (const NearCell* cell : cells)
      offsets.push_back(1 / spacing * (cell->centre - piece.centre));
    const std::vector<FitWeight> weights = fit_weights(offsets, degree);
    const double first = flow_.pressure.at(cells[0]->leaf);
    double change = 0;
    for (std::size_t k = 0; k < cells.size(); ++k)
      change += weights[k].value * (flow_.pressure.at(cells[k]->leaf) - first);
    return first + change;
  }

  /// Fits the velocity relative to the wall as a quadratic in the normal and tangential
  /// coordinates. Bounce-back misplaces a wall by a few percent of a cell, so the wall and the
  /// cells very near it have little weight, and matter only in a gap with no other cells.
  ///
  /// On a curved sliding wall, the turning of its velocity gives the other half of the strain.
  [[nodiscard]] Vec shear_rate(const Piece& piece, std::span<const NearCell* const> cells) const {
    constexpr double kWallImportance = 0.01;
    const double spacing = mesh_.grid(piece.level).spacing;
    const Vec& normal = piece.normal;
    const Vec first = normalised(cross(normal, as_vec(along((greatest_axis(normal) + 1) % 3, 1))));
    const Vec second = cross(normal, first);
    // Normal and tangential coordinates, in cells, of the centres and then of their wall points.
    std::vector<Vec> places(2 * cells.size());
    std::vector<double> importance(places.size(), kWallImportance);
    for (std::size_t k = 0; k < cells.size(); ++k) {
      const Vec foot = 1 / spacing * (cells[k]->centre - cells[k]->from_wall - piece.centre);
      places[k] = places[cells.size() + k] = {0, dot(foot, first), dot(foot, second)};
      places[k][0] = norm(cells[k]->from_wall) / spacing;
      importance[k] = square(places[k][0]);
    }
    const std::vector<FitWeight> weights = fit_weights(places, 2, importance);
    const std::vector<FitWeight> on_wall = fit_weights(std::span(places).last(cells.size()), 1);
    Vec rate{};
    for (std::size_t k = 0; k < cells.size(); ++k) {
      const Vec relative = relative_velocity(*cells[k]);
      const Vec turning = on_wall[k].slope[1] * first + on_wall[k].slope[2] * second;
      rate = rate + weights[k].slope[0] * relative + dot(cells[k]->wall_velocity, normal) * turning;
    }
    return 1 / spacing * (rate - dot(rate, normal) * normal);
  }

  [[nodiscard]] Vec relative_velocity(const NearCell& cell) const {
    Vec relative = -1.0 * cell.wall_velocity;
    for (int c = 0; c < flow_.velocity.components; ++c)
      relative[c] += flow_.velocity.at(cell.leaf, c);
    return relative;
  }

  /// Blends in the stress from the law of the wall where the wall is not resolved. As in the
  /// solver, the velocity is taken at about the sampling height.
  [[nodiscard]] Vec with_wall_function(const Piece& piece, std::span<const NearCell* const> cells,
                                       const Vec& resolved) const {
    const double spacing = mesh_.grid(piece.level).spacing;
    double total = 0;
    double height = 0;
    Vec velocity{};
    for (const NearCell* cell : cells) {
      // In a narrow gap no cell reaches that height, and all get the same weight.
      const double weight =
          std::max(1 - std::abs(norm(cell->from_wall) / spacing - kSamplingHeight), 1e-6);
      total += weight;
      height += weight * norm(cell->from_wall);
      velocity = velocity + weight * relative_velocity(*cell);
    }
    velocity = 1 / total * (velocity - dot(velocity, piece.normal) * piece.normal);
    const double friction =
        friction_velocity(norm(velocity), std::max(height / total, spacing / 2), setup_.viscosity);
    const double blend = wall_function_weight(friction * spacing / 2 / setup_.viscosity);
    return (1 - blend) * resolved +
           blend * square(friction) / setup_.viscosity * normalised(velocity);
  }

  const Case& setup_;
  const Mesh& mesh_;
  const WallFlow& flow_;
  const std::vector<WallMotion>& motions_;
  std::unordered_map<Index, NearCell> cache_;
  /// The level and the cell around which `near_` was gathered.
  std::pair<int, Cell> place_{-1, {}};
  std::vector<NearCell> near_;
};

std::vector<PieceValues> fit_pieces(const Case& setup, const Mesh& mesh, const WallMesh& wall,
                                    const WallFlow& flow) {
  std::vector<WallMotion> motions;
  for (const Body& body : setup.bodies) motions.push_back(body.motion);
  PerThread copies(std::move(motions));
  copies.prepare();
  std::vector<PieceValues> values(wall.pieces.size());
  parallel_for(std::ssize(values), 256, [&](Index begin, Index end) {
    WallFit fit(setup, mesh, flow, copies.own());
    for (Index k = begin; k < end; ++k) values[k] = fit(wall.pieces[k]);
  });
  return values;
}

}  // namespace

WallValues wall_values(const Case& setup, const Mesh& mesh, const WallMesh& wall,
                       const WallFlow& flow) {
  const std::vector<PieceValues> values = fit_pieces(setup, mesh, wall, flow);
  Field pressure{"pressure", 1, {}};
  Field coefficient{"pressure_coefficient", 1, {}};
  Field stress{"wall_shear_stress", 3, {}};
  Field y_plus{"y_plus", 1, {}};
  const ReferencePressure reference = setup.mean_reference_pressure(flow.time);
  double area = 0;
  double unresolved = 0;
  for (std::size_t k = 0; k < values.size(); ++k) {
    const Piece& piece = wall.pieces[k];
    const double at_rest = reference(piece.centre);
    pressure.values.push_back(std::isnan(values[k].pressure) ? at_rest : values[k].pressure);
    coefficient.values.push_back((pressure.values.back() - at_rest) / setup.dynamic_pressure());
    for (const double rate : values[k].shear_rate)
      stress.values.push_back(setup.density * setup.viscosity * rate);
    y_plus.values.push_back(mesh.grid(piece.level).spacing / 2 *
                            std::sqrt(norm(values[k].shear_rate) / setup.viscosity));
    area += piece.area;
    unresolved += values[k].is_resolved ? 0 : piece.area;
  }
  return {{pressure, coefficient, stress, y_plus}, area > 0 ? unresolved / area : 0};
}

}  // namespace knmesh
