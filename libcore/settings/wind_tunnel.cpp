#include "settings/wind_tunnel.h"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <toml++/toml.h>

#include <sstream>

#include "base/error.h"
#include "base/text.h"
#include "case/case.h"
#include "settings/ground.h"
#include "settings/part_measures.h"

namespace knmesh {
namespace {

// In part sizes. A sphere then blocks 1.2% of the tunnel, or 1.6% of one with a floor.
constexpr double kUpstream = 4;
constexpr double kDownstream = 9;
constexpr double kWidth = 8;
constexpr double kHeightAboveGround = 6;

struct Tunnel {
  /// The part size.
  double length;
  /// `size` and `chord` are in part sizes.
  Vec size;
  double chord;
  /// From the low corner to the middle of the part.
  Vec to_part;
};

std::string quoted(const std::string& text) {
  std::ostringstream stream;
  stream << toml::value(text);
  return stream.str();
}

Tunnel around_part(const Vec& extent, double length, int up, bool ground) {
  const double chord = std::max(std::ceil(extent[0] / length - 1e-3), 0.0);
  Tunnel tunnel{length,
                {kUpstream + chord + kDownstream, kWidth, kWidth},
                chord,
                length * Vec{kUpstream + chord / 2, kWidth / 2, kWidth / 2}};
  if (ground) {
    tunnel.size[up] = kHeightAboveGround;
    tunnel.to_part[up] = extent[up] / 2;
  }
  return tunnel;
}

/// A tunnel within the terrain's plan.
Tunnel over_terrain(const Vec& extent, double length, int up) {
  Tunnel tunnel{length, {}, 0, {}};
  for (const int axis : {0, 3 - up}) {
    tunnel.size[axis] = std::max(std::floor(2 * extent[axis] / length) / 2, 0.5);
    tunnel.to_part[axis] = tunnel.size[axis] * length / 2;
  }
  tunnel.size[up] = kHeightAboveGround;
  tunnel.to_part[up] = extent[up] / 2;
  return tunnel;
}

/// The cell budget grows with the part's length, as its wake does, and allows for the wall buffer.
double budget_for(const Surface& part, const Vec& extent, const Tunnel& tunnel) {
  constexpr double kFinestCells = 32;
  constexpr double kBufferCells = 9;
  double area = 0;
  for (const Surface::Facet& facet : part.facets) area += norm(vector_area(part.triangle(facet)));
  const Vec box = kFinestCells / tunnel.length * extent + Vec{16, 16, 16};
  const double buffer = std::min(kBufferCells * square(kFinestCells / tunnel.length) * area,
                                 1.2 * box[0] * box[1] * box[2]);
  return std::max(200'000 + 100'000 * tunnel.chord,
                  1e4 * std::ceil(1e-4 * (50'000 + 1.2 * buffer)));
}

/// The given direction, or else the one in which the part stands on the ground, or the one across a
/// wing, or y.
Cell up_of(const Surface& part, const TunnelOptions& options, const std::optional<Wing>& wing,
           std::vector<std::string>& notes) {
  if (options.up && (*options.up)[0] != 0)
    throw InputError("--up cannot be along x, which is the direction of the free stream");
  if (options.up) return *options.up;
  if (!options.ground) {
    if (is_terrain(part, 1) || is_terrain(part, 2))
      notes.emplace_back(
          "the part is treated as a thin sheet in the free stream; if it is a terrain, add "
          "--ground");
    if (!wing || wing->thickness_axis == 1) return along(1, 1);
    notes.emplace_back("the part is flat across z, so its lift is along z; --up changes that");
    return along(2, 1);
  }
  const std::optional<int> axis = find_up_axis(part);
  if (!axis) {
    throw InputError(
        "the part's shape and position do not show which way is up; add --up y or --up z to "
        "--ground");
  }
  notes.push_back(fmt::format("the part stands with {} up; --up changes that", kAxisNames[*axis]));
  return along(*axis, 1);
}

/// The keys of the floor under a part.
std::string floor_keys(const Surface& part, const Cell& up, bool terrain, double length,
                       std::vector<std::string>& notes) {
  const std::optional<std::string> speed = terrain ? std::nullopt : road_speed(part, up, length);
  notes.emplace_back(
      terrain ? "the part is a terrain, so it forms the ground"
      : speed
          ? "the part stands on wheels or feet, so the road moves with the stream, except at those"
          : "the part stands on its base, so the ground is at rest");
  return fmt::format(R"(type = "wall", {}wall_buffer = 0)",
                     speed ? fmt::format(R"(velocity = ["{}", 0, 0], )", *speed) : "");
}

/// The part as the case's angle and yaw will turn it.
Surface turned_part(Surface part, const TunnelOptions& options, const Cell& up, const Vec& pivot) {
  for (const Vec& turn : {options.angle * cross(as_vec(up), {1, 0, 0}), options.yaw * as_vec(up)}) {
    for (Vec& vertex : part.vertices) vertex = turned_point(vertex, turn, pivot);
  }
  return part;
}

/// The height of the hills, unless that would take too many cells.
double terrain_length(const Vec& extent, int up) {
  return std::max(extent[up], std::sqrt(extent[0] * extent[3 - up]) / 12);
}

/// Lays out the tunnel of one part.
class TunnelBuilder {
 public:
  TunnelBuilder(const Surface& part, const TunnelOptions& options)
      : part_(part),
        options_(options),
        dimension_(part.is_section ? 2 : 3),
        whole_(whole_part_bounds(part, options.symmetry)),
        wing_(options.ground ? std::nullopt : as_wing(part, whole_)),
        upwards_(up_of(part, options, wing_, result_.notes)),
        up_(greatest_axis(as_vec(upwards_))),
        is_terrain_(options.ground && is_terrain(part, up_)),
        pivot_(wing_ ? wing_->quarter_chord : whole_.middle()),
        turned_(turned_part(part, options, upwards_, pivot_)) {}

  WindTunnel build(const std::string& file) {
    check();
    const Vec extent = whole_.extent();
    const Vec turned = bounds_of(turned_.vertices).extent();
    const double own_length = wing_         ? wing_->chord
                              : is_terrain_ ? terrain_length(extent, up_)
                                            : width_of(extent);
    result_.length = options_.length.value_or(own_length);
    // A wing disturbs the stream in proportion to its planform area.
    const double width = is_terrain_       ? own_length
                         : dimension_ == 2 ? std::max(extent[0], extent[1])
                         : wing_           ? std::max({std::sqrt(wing_->chord * wing_->span),
                                                       width_of(turned) / 4, wing_->span / 4})
                                           : std::max(own_length, width_of(turned) / 2);
    result_.part_size = std::exp2(std::round(std::log2(width / result_.length)));
    const double part_size = result_.part_size * result_.length;
    Tunnel tunnel = is_terrain_ ? over_terrain(extent, part_size, up_)
                                : around_part(extent, part_size, up_, options_.ground);
    if (options_.ground && upwards_[up_] < 0)
      tunnel.to_part[up_] = part_size * tunnel.size[up_] - tunnel.to_part[up_];
    for (int face = 0; face < 6; ++face) {
      if (!options_.symmetry[face]) continue;
      if (is_terrain_ || (options_.ground && face / 2 == up_))
        throw InputError("this part on the ground cannot have a plane of symmetry at {}",
                         kFaceNames[face]);
      tunnel.size[face / 2] /= 2;
      if (face % 2 == 0) tunnel.to_part[face / 2] = 0;
    }
    describe();
    result_.text = flow_text(file, tunnel) + body_text(file) +
                   faces_text(tunnel, result_.part_size * options_.reynolds(own_length));
    return result_;
  }

 private:
  [[nodiscard]] double width_of(const Vec& extent) const {
    return std::max(extent[1], extent[dimension_ - 1]);
  }
  [[nodiscard]] std::string list(const Vec& point) const {
    return fmt::format("[{}]", fmt::join(std::span(point).first(dimension_), ", "));
  }

  void check() const {
    if (options_.ground && dimension_ == 2)
      throw InputError("--ground is for a 3D part; put an airfoil near a wall in a case file");
    if (options_.ground && options_.angle != 0)
      throw InputError("--angle would tip the part into the ground; --yaw turns it on the spot");
    if (is_terrain_ && options_.yaw != 0)
      throw InputError("--yaw cannot turn a terrain, because the tunnel lies within its plan");
  }

  void describe() {
    const CaseUnits& units = options_.units;
    result_.notes.push_back(
        fmt::format("the {}part measures {}, and the reference length is {}{}",
                    options_.symmetry.any() ? "whole " : "",
                    units.after(format_point(whole_.extent(), dimension_), Quantity::kLength),
                    units.format(result_.length, Quantity::kLength),
                    options_.length || is_terrain_ ? ""
                    : !wing_                       ? ", its width"
                    : dimension_ == 2              ? ", its chord"
                                                   : ", its mean chord"));
    for (int face = 0; face < 6; ++face) {
      if (!options_.symmetry[face]) continue;
      const double place = whole_.middle()[face / 2];
      result_.notes.push_back(fmt::format(
          "the plane of symmetry is at {} = {}, and forces are those of the whole part",
          kAxisNames[face / 2],
          units.format(std::abs(place) < 1e-6 * result_.length ? 0 : place, Quantity::kLength)));
    }
  }

  [[nodiscard]] std::string flow_text(const std::string& file, const Tunnel& tunnel) const {
    // A 2D grid can afford to resolve an airfoil's thickness.
    const double finer = (dimension_ == 2 ? 4 : 1) / result_.part_size;
    const double passage = tunnel.size[0] * result_.part_size;
    std::string text = fmt::format(
        R"(name = {}
domain = {{ origin = {}, size = {}, resolution = {} }}
flow.length = {}
flow.velocity = 1
initial.velocity = {}
time = {{ end = {}, average_from = {}, steady = 1e-4, average = 10 }}
mesh = {{ base = {}, levels = 4, budget = {} }}
)",
        quoted(file_stem(file)), list(whole_.middle() - tunnel.to_part),
        list(tunnel.length * tunnel.size), 10 * finer, result_.length, stream(), 4 * passage,
        2 * passage, 4 * finer,
        dimension_ == 2 ? 30'000 : budget_for(part_, whole_.extent(), tunnel));
    if (options_.up || options_.ground || up_ == 2)
      text +=
          fmt::format("flow.up = \"{}\"\n", kDirectionNames[3 * up_ + (upwards_[up_] < 0 ? 2 : 0)]);
    return text;
  }

  [[nodiscard]] const char* stream() const {
    return dimension_ == 2 ? R"(["U", 0])" : R"(["U", 0, 0])";
  }

  [[nodiscard]] std::string body_text(const std::string& file) const {
    std::string keys = "file = " + quoted(file);
    // `center` makes the part turn about its middle. It would move a file that is read with its
    // specks.
    if (part_.repairs.specks == 0) keys += ", center = " + list(bounds_of(part_.vertices).middle());
    if (wing_ && !options_.is_moved) keys += ", pivot = " + list(pivot_);
    return fmt::format("body = [{{ shape = \"stl\", {} }}]\n", keys);
  }

  /// `reynolds` is based on the part size.
  std::string faces_text(const Tunnel& tunnel, double reynolds) {
    // Below this, the flow around a section depends on the logarithm of the tunnel's size.
    if (dimension_ == 2 && reynolds < 1)
      throw InputError("the 2D wind tunnel needs a Reynolds number of at least 1, not {:.3g}",
                       reynolds);
    const bool far_field =
        needs_far_field(reynolds, options_.ground, dimension_) && !options_.has_own_faces;
    const std::string inlet = fmt::format(R"(type = "inlet", velocity = {}{})", stream(),
                                          far_field ? ", far_field = true" : "");
    std::array<std::string, 6> keys;
    keys.fill(far_field ? inlet : R"(type = "slip")");
    keys[0] = inlet;
    keys[1] = fmt::format(R"(type = "outlet", sponge = {})",
                          std::min(2 * tunnel.length, tunnel.length * tunnel.size[0] / 4));
    if (options_.ground) {
      keys[2 * up_ + (upwards_[up_] < 0 ? 1 : 0)] =
          floor_keys(turned_, upwards_, is_terrain_, tunnel.length, result_.notes);
    }
    std::string text;
    for (int face = 0; face < 2 * dimension_; ++face) {
      text += fmt::format("boundary.{} = {{ {} }}\n", kFaceNames[face],
                          options_.symmetry[face] ? R"(type = "symmetry")" : keys[face]);
    }
    return text;
  }

  WindTunnel result_;
  const Surface& part_;
  const TunnelOptions& options_;
  int dimension_;
  Bounds whole_;
  std::optional<Wing> wing_;
  Cell upwards_;
  int up_;
  bool is_terrain_;
  Vec pivot_;
  Surface turned_;
};

}  // namespace

WindTunnel wind_tunnel(const std::string& file, Surface part, const TunnelOptions& options) {
  for (Vec& vertex : part.vertices) vertex = options.scale * vertex;
  return TunnelBuilder(part, options).build(file);
}

}  // namespace knmesh
