#include "settings/wind_tunnel.h"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <toml++/toml.h>

#include <sstream>

#include "base/error.h"
#include "base/text.h"
#include "case/case.h"
#include "settings/ground.h"

namespace knmesh {
namespace {

// In reference lengths. A sphere then blocks 1.2% of the tunnel, or 1.6% of one with a floor.
constexpr double kUpstream = 4;
constexpr double kDownstream = 9;
constexpr double kWidth = 8;
constexpr double kHeightAboveGround = 6;

struct Tunnel {
  double length;
  /// `size` and `chord` are in reference lengths.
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

Tunnel around_part(const Vec& extent, int up, bool ground) {
  const double length = std::max(extent[1], extent[2]);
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

/// A tunnel within the terrain's plan. The reference length is the height of the hills, unless that
/// would take too many cells.
Tunnel over_terrain(const Vec& extent, int up) {
  const double length = std::max(extent[up], std::sqrt(extent[0] * extent[3 - up]) / 12);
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

/// The given direction, or else the one in which the part stands on the ground, or else y.
Cell up_of(const Surface& part, const TunnelOptions& options, std::vector<std::string>& notes) {
  if (options.up && (*options.up)[0] != 0)
    throw InputError("--up cannot be along x, which is the direction of the free stream");
  if (options.up) return *options.up;
  if (!options.ground) {
    if (is_terrain(part, 1) || is_terrain(part, 2))
      notes.emplace_back(
          "the part is treated as a thin sheet in the free stream; if it is a terrain, add "
          "--ground");
    return along(1, 1);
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

}  // namespace

WindTunnel wind_tunnel(const std::string& file, const Surface& part, const TunnelOptions& options) {
  WindTunnel result;
  const Cell upwards = up_of(part, options, result.notes);
  const int up = greatest_axis(as_vec(upwards));
  const Bounds bounds = bounds_of(part.vertices);
  const Vec extent = bounds.extent();
  const bool terrain = options.ground && is_terrain(part, up);
  Tunnel tunnel = terrain ? over_terrain(extent, up) : around_part(extent, up, options.ground);
  const Vec size = tunnel.length * tunnel.size;
  const int floor = 2 * up + (upwards[up] < 0 ? 1 : 0);
  if (floor % 2 == 1) tunnel.to_part[up] = size[up] - tunnel.to_part[up];
  result.notes.push_back(fmt::format("the part measures {}, and the reference length is {:.4g}",
                                     format_point(extent, 3), tunnel.length));

  const bool far_field =
      needs_far_field(options.reynolds, options.ground) && !options.has_own_faces;
  const std::string inlet = fmt::format(R"(type = "inlet", velocity = ["U", 0, 0]{})",
                                        far_field ? ", far_field = true" : "");
  std::array<std::string, 6> keys;
  keys.fill(far_field ? inlet : R"(type = "slip")");
  keys[0] = inlet;
  keys[1] =
      fmt::format(R"(type = "outlet", sponge = {})", std::min(2 * tunnel.length, size[0] / 4));
  if (options.ground) keys[floor] = floor_keys(part, upwards, terrain, tunnel.length, result.notes);

  result.text =
      fmt::format(R"(name = {}
domain = {{ origin = [{}], size = [{}], resolution = 10 }}
flow.length = {}
flow.velocity = 1
flow.reynolds = {}
initial.velocity = ["U", 0, 0]
time = {{ end = {}, average_from = {}, steady = 1e-4, average = 10 }}
mesh = {{ base = 4, levels = 4, budget = {} }}
)",
                  quoted(file_stem(file)), fmt::join(bounds.middle() - tunnel.to_part, ", "),
                  fmt::join(size, ", "), tunnel.length, options.reynolds, 4 * tunnel.size[0],
                  2 * tunnel.size[0], budget_for(part, extent, tunnel));
  // `center` makes the part turn about its middle. It would move a file that is read with its
  // specks.
  result.text += fmt::format(
      "body = [{{ shape = \"stl\", file = {}{} }}]\n", quoted(file),
      part.repairs.specks > 0 ? ""
                              : fmt::format(", center = [{}]", fmt::join(bounds.middle(), ", ")));
  if (options.up || options.ground)
    result.text += fmt::format("flow.up = \"{}\"\n", kDirectionNames[3 * up + 2 * (floor % 2)]);
  for (int face = 0; face < 6; ++face)
    result.text += fmt::format("boundary.{} = {{ {} }}\n", kFaceNames[face], keys[face]);
  return result;
}

}  // namespace knmesh
