#include "sampling/wall_stencils.h"

#include "base/least_squares.h"
#include "case/wall_functions.h"
#include "physics/wall_law.h"

namespace knmesh {
namespace {

/// The radius of the fitting stencil around a piece, in cells.
constexpr int kReach = 3;

}  // namespace

void WallStencils::gather(const Piece& piece) {
  const bool of_face = face_of_wall(*setup_, piece.wall).has_value();
  const std::tuple place{piece.level, piece.cell, of_face};
  if (place == std::exchange(place_, place)) return;
  near_.clear();
  const Grid& grid = mesh_->grid(piece.level);
  const Cell reach{kReach, kReach, grid.dimension == 3 ? kReach : 0};
  CellSet::box(shifted(piece.cell, {-reach[0], -reach[1], -reach[2]}),
               shifted(shifted(piece.cell, reach), {1, 1, 1}))
      .for_each([&](const Cell& cell) {
        const Cell wrapped = grid.wrapped(cell);
        if (grid.faces_beyond(wrapped).any()) return;
        const Mesh::Leaf leaf = mesh_->leaf_at(grid.centre(wrapped));
        if (leaf.index == kAbsent) return;
        // A coarser leaf is added several times, which weights it by its volume.
        near_.push_back({number_of(leaf, of_face),
                         mesh_->centre(leaf) + (grid.centre(cell) - grid.centre(wrapped))});
      });
}

int WallStencils::number_of(const Mesh::Leaf& leaf, bool of_face) {
  const auto [entry, is_new] =
      numbers_.try_emplace(of_face ? -1 - leaf.index : leaf.index, static_cast<int>(cells_.size()));
  if (!is_new) return entry->second;
  const Vec centre = mesh_->centre(leaf);
  NearCell& cell = cells_.emplace_back(NearCell{leaf.index, {}, 0, {kInfinity, 0, 0}});
  const auto consider = [&](int wall, const SurfacePoint& foot) {
    if (norm(centre - foot.point) < norm(cell.from_wall))
      cell = {leaf.index, foot, wall, centre - foot.point};
  };
  if (!of_face) {
    const int body = setup_->bodies.nearest(centre);
    consider(body, setup_->bodies[body].solid.nearest(centre));
  }
  for (int face = 0; of_face && face < 2 * setup_->dimension; ++face) {
    if (setup_->faces[face].type == FaceType::kWall)
      consider(wall_of_face(*setup_, face), {setup_->on_face(centre, face), as_vec(inward(face))});
  }
  return entry->second;
}

std::vector<WallStencils::Placed> WallStencils::facing(const Piece& piece) {
  gather(piece);
  const double spacing = mesh_->grid(piece.level).spacing;
  std::vector<Placed> found;
  std::ranges::copy_if(near_, std::back_inserter(found), [&](const Placed& placed) {
    const Vec& from_wall = cells_[placed.cell].from_wall;
    const Vec offset = placed.centre - piece.centre;
    const Vec foot = offset - from_wall;
    return norm(offset) <= kReach * spacing &&
           dot(from_wall, piece.normal) > 0.5 * norm(from_wall) &&
           std::abs(dot(foot, piece.normal)) <= 0.5 * std::max(spacing, norm(foot));
  });
  return found;
}

void WallStencils::finish() {
  cells_.shrink_to_fit();
  numbers_ = decltype(numbers_)();
  near_ = decltype(near_)();
  place_ = {-1, {}, false};
}

double WallStencils::pressure(const Piece& piece, const std::function<double(Index)>& of_leaf) {
  std::vector<Placed> used = facing(piece);
  const int degree = used.empty() ? 0 : 2;
  if (used.empty()) used = near_;
  if (used.empty()) return NAN;
  const double spacing = mesh_->grid(piece.level).spacing;
  std::vector<Vec> offsets;
  offsets.reserve(used.size());
  for (const Placed& placed : used) offsets.push_back(1 / spacing * (placed.centre - piece.centre));
  const std::vector<FitWeight> weights = fit_weights(offsets, degree);
  const double first = of_leaf(cells_[used[0].cell].leaf);
  double change = 0;
  for (std::size_t k = 0; k < used.size(); ++k)
    change += weights[k].value * (of_leaf(cells_[used[k].cell].leaf) - first);
  return first + change;
}

/// Fits the velocity relative to the wall as a quadratic in the normal and tangential coordinates.
/// Bounce-back misplaces a wall, so the cells very near it have little weight. The wall itself
/// helps a coarse mesh, but a fixed weight on it would cause an error of first order.
WallStencils::Shear WallStencils::shear(const Piece& piece) {
  // The weight on the wall, up to this many cells per reference length, and in a narrow gap.
  constexpr double kWallImportance = 0.01;
  constexpr double kCoarse = 16;
  const std::vector<Placed> used = facing(piece);
  Shear stencil;
  const Vec& normal = stencil.normal = piece.normal;
  const double spacing = stencil.spacing = mesh_->grid(piece.level).spacing;
  if (used.empty()) return stencil;
  const Vec first = normalised(cross(normal, as_vec(along((greatest_axis(normal) + 1) % 3, 1))));
  const Vec second = cross(normal, first);
  // Normal and tangential coordinates, in cells, of the centres and then of their wall points.
  std::vector<Vec> places(2 * used.size());
  std::vector<double> importance(places.size());
  Interval heights{kInfinity, 0};
  for (std::size_t k = 0; k < used.size(); ++k) {
    const Vec& from_wall = cells_[used[k].cell].from_wall;
    const Vec foot = 1 / spacing * (used[k].centre - from_wall - piece.centre);
    places[k] = places[used.size() + k] = {0, dot(foot, first), dot(foot, second)};
    places[k][0] = norm(from_wall) / spacing;
    importance[k] = square(places[k][0]);
    heights = {std::min(heights.low, places[k][0]), std::max(heights.high, places[k][0])};
  }
  // Three layers of cells span two cells.
  const double share =
      heights.high - heights.low < 1.5 ? 1 : std::min(kCoarse * spacing / setup_->length, 1.0);
  std::fill(importance.begin() + std::ssize(used), importance.end(), share * kWallImportance);
  const std::vector<FitWeight> weights = fit_weights(places, 2, importance);
  stencil.cells.reserve(used.size());
  stencil.slopes.reserve(used.size());
  for (std::size_t k = 0; k < used.size(); ++k) {
    stencil.cells.push_back(used[k].cell);
    stencil.slopes.push_back(weights[k].slope[0]);
  }
  const std::optional<int> face = face_of_wall(*setup_, piece.wall);
  if (!face && setup_->bodies[piece.wall].motion.moves()) {
    for (const FitWeight& weight : fit_weights(std::span(places).last(used.size()), 1))
      stencil.turnings.push_back(weight.slope[1] * first + weight.slope[2] * second);
  }
  if (!(face ? uses_wall_function(*setup_, *face, spacing)
             : uses_wall_function(*setup_, setup_->bodies[piece.wall], spacing)))
    return stencil;
  double total = 0;
  for (std::size_t k = 0; k < used.size(); ++k) {
    // In a narrow gap no cell reaches that height, and all get the same weight.
    stencil.samplings.push_back(std::max(1 - std::abs(places[k][0] - kSamplingHeight), 1e-6));
    total += stencil.samplings[k];
    stencil.height += stencil.samplings[k] * places[k][0];
  }
  for (double& weight : stencil.samplings) weight /= total;
  stencil.height = spacing * std::max(stencil.height / total, 0.5);
  return stencil;
}

Vec WallStencils::shear_rate(const Shear& stencil, const Velocities& velocities) const {
  const auto sum = [&](const std::vector<double>& weights) {
    Vec total{};
    for (std::size_t k = 0; k < weights.size(); ++k) {
      const int cell = stencil.cells[k];
      total = total + weights[k] * (velocities.fluid[cell] - velocities.wall[cell]);
    }
    return total - dot(total, stencil.normal) * stencil.normal;
  };
  Vec rate = sum(stencil.slopes);
  for (std::size_t k = 0; k < stencil.turnings.size(); ++k)
    rate = rate + dot(velocities.wall[stencil.cells[k]], stencil.normal) * stencil.turnings[k];
  rate = 1 / stencil.spacing * rate;
  if (stencil.samplings.empty()) return rate;
  // The stress from the law of the wall is blended in where the wall is not resolved.
  const double viscosity = setup_->viscosity;
  const Vec velocity = sum(stencil.samplings);
  const double friction = friction_velocity(norm(velocity), stencil.height, viscosity);
  const double blend = wall_function_weight(friction * stencil.spacing / 2 / viscosity);
  return (1 - blend) * rate + blend * square(friction) / viscosity * normalised(velocity);
}

WallVelocities::WallVelocities(const Case& setup) : setup_(&setup) {
  for (const Body& body : setup.bodies) motions_.push_back(body.motion);
  for (const Face& face : setup.faces) motions_.push_back({{}, face.velocity});
}

Vec WallVelocities::operator()(const WallStencils::NearCell& cell, const Interval& time) const {
  const WallMotion& motion = motions_[cell.wall];
  if (!motion.moves()) return {};
  const auto [from, to] = time;
  const int instants = from < to && (motion.changes() || setup_->ramp(from) < 1) ? 256 : 1;
  const Vec arm = face_of_wall(*setup_, cell.wall)
                      ? Vec{}
                      : setup_->arm(setup_->bodies[cell.wall], cell.foot.point);
  Vec sum{};
  for (int k = 0; k < instants; ++k) {
    const double instant = std::lerp(from, to, (k + 0.5) / instants);
    sum = sum + setup_->ramp(instant) * motion.sliding(cell.foot, arm, instant);
  }
  return 1.0 / instants * sum;
}

}  // namespace knmesh
