#include "case/wind_tunnel.h"

#include <fmt/core.h>
#include <toml++/toml.h>

#include <filesystem>
#include <sstream>

namespace knmesh {

std::string wind_tunnel(const std::string& file, const Surface& part, double reynolds) {
  // In reference lengths. A sphere then blocks 1.2% of the tunnel.
  constexpr double kUpstream = 4;
  constexpr double kDownstream = 9;
  constexpr double kWidth = 8;
  const Vec extent = bounds_of(part.vertices).extent();
  const double length = std::max(extent[1], extent[2]);
  const double chord = std::ceil(extent[0] / length - 1e-3);
  const double tunnel = kUpstream + chord + kDownstream;
  const auto quoted = [](const std::string& text) {
    std::ostringstream stream;
    stream << toml::value(text);
    return stream.str();
  };
  // The budget grows with the part's length, as its wall buffer and its wake do.
  return fmt::format(R"(name = {}
domain = {{ size = [{}, {width}, {width}], resolution = 10 }}
flow = {{ length = {}, velocity = 1, reynolds = {} }}
boundary.x_min = {{ type = "inlet", velocity = [1, 0, 0] }}
boundary.x_max = {{ type = "outlet", sponge = {} }}
boundary.y_min.type = "slip"
boundary.y_max.type = "slip"
boundary.z_min.type = "slip"
boundary.z_max.type = "slip"
body = [{{ shape = "stl", file = {}, center = [{}, {middle}, {middle}] }}]
initial.velocity = [1, 0, 0]
model = {{ lattice_velocity = 0.1, smagorinsky = {} }}
time = {{ end = {}, average_from = {}, steady = 1e-4, average = 10 }}
mesh = {{ base = 4, levels = 4, budget = {} }}
)",
                     quoted(std::filesystem::path(file).stem().string()), tunnel * length, length,
                     reynolds, 2 * length, quoted(file), (kUpstream + chord / 2) * length,
                     reynolds > 500 ? 0.14 : 0.0, 4 * tunnel, 2 * tunnel, 200'000 + 100'000 * chord,
                     fmt::arg("width", kWidth * length), fmt::arg("middle", kWidth * length / 2));
}

}  // namespace knmesh
