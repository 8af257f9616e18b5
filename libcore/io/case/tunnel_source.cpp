#include "io/case/tunnel_source.h"

#include "base/error.h"
#include "base/text.h"
#include "base/text_file.h"
#include "geometry/specks.h"
#include "io/case/keys.h"
#include "io/case/toml_text.h"
#include "settings/wind_tunnel.h"

namespace knmesh {
namespace {

std::string key_of(std::string_view change) {
  return lower_case(trimmed(change.substr(0, change.find('='))));
}

/// Removes the overrides that make faces planes of symmetry, and returns those faces.
FaceSet take_symmetry(Overrides& overrides) {
  FaceSet faces;
  std::erase_if(overrides, [&](const std::string& change) {
    if (!key_of(change).starts_with("boundary.") || trimmed(change).ends_with('=')) return false;
    const toml::table table = parse_with_overrides("", "--set", {change});
    for (int face = 0; face < 6; ++face) {
      const auto keys = table["boundary"][kFaceNames[face]];
      if (lower_case(keys.value_or(keys["type"].value_or(""))) != "symmetry") continue;
      faces.set(face);
      return true;
    }
    return false;
  });
  return faces;
}

/// What the overrides ask of a tunnel, before there is one.
class TunnelRequest {
 public:
  TunnelRequest(const Overrides& overrides, const std::string& origin,
                const std::shared_ptr<const Surface>& part)
      : origin_(origin), part_(part) {
    for (const std::string& change : overrides) {
      const std::string key = key_of(change);
      if (trimmed(change).ends_with('=')) continue;
      if (key.starts_with("flow.")) changes_.push_back(change);
      if (key.starts_with("body.") && key.ends_with(".unit"))
        changes_.push_back("body.unit" + change.substr(change.find('=')));
    }
    const auto has = [&](const char* key) { return is_overridden(key, changes_); };
    if (!has("flow.reynolds") && !((has("flow.speed") || has("flow.velocity")) &&
                                   (has("flow.fluid") || has("flow.viscosity")))) {
      throw InputError(
          "a geometry file needs --reynolds, or --fluid and --speed, or for a vessel --fluid and "
          "--inflow; alternatively, name the file "
          "in a [[body]] of a case file");
    }
  }

  /// The flow, if this is the part's own reference length.
  [[nodiscard]] Case flow(double length) const {
    toml::table table = table_for(length);
    const Section root(&table, "", origin_);
    Case setup;
    setup.dimension = part_->is_section ? 2 : 3;
    setup.has_units = uses_units(table);
    apply_speed(table, root, setup.dimension);
    read_flow(root.section("flow"), setup);
    return setup;
  }

 private:
  [[nodiscard]] toml::table table_for(double length) const {
    return parse_with_overrides(fmt::format(R"(flow = {{ length = {}, velocity = 1 }}
initial.velocity = ["U"]
body = [{{}}])",
                                            length),
                                origin_, changes_);
  }

  std::string origin_;
  std::shared_ptr<const Surface> part_;
  Overrides changes_;
};

/// The tunnel's averages begin half-way, so a run that ends before that needs its own half.
void fit_average(const std::string& text, const std::string& origin, Case flow,
                 Overrides& overrides) {
  if (!is_overridden("time.end", overrides) || is_overridden("time.average_from", overrides))
    return;
  const toml::table table = parse_with_overrides(text, origin, overrides);
  const Section time = Section(&table, "", origin).section("time");
  flow.has_units = uses_units(table);
  const double end = read_duration(time, "end", flow).value_or(kInfinity);
  if (end <= read_duration(time, "average_from", flow).value_or(-1))
    overrides.push_back("time.average_from=" + (end > 0 ? flow.units().time_value(end / 2) : ""));
}

}  // namespace

CaseSource tunnel_source(const std::filesystem::path& path,
                         const std::shared_ptr<const Surface>& part, bool on_ground,
                         Overrides overrides, const SurfaceReader& read) {
  // A case is UTF-8, and a file's name need not be.
  const std::string name = decoded_text(path.filename().string(), path.string());
  const std::shared_ptr<const Surface> main_part = without_specks(part);
  const SurfaceLoader load = loader_of(name, main_part, read);
  const PartUnit unit = unit_of_part(main_part, path.string(), overrides);
  const TunnelRequest request(overrides, path.string(), main_part);
  const Case asked = request.flow(1);
  TunnelOptions options{.reynolds = [&](double length) { return request.flow(length).reynolds(); },
                        .up = asked.up,
                        .ground = on_ground,
                        .symmetry = take_symmetry(overrides),
                        .scale = unit.scale,
                        .angle = asked.angle,
                        .yaw = asked.yaw,
                        .units = asked.units()};
  if (is_overridden("flow.length", overrides)) options.length = asked.length;
  options.has_own_faces = is_overridden("boundary", overrides);
  options.is_moved = std::ranges::any_of(overrides, [](const std::string& change) {
    const std::string key = key_of(change);
    return key.starts_with("body.") &&
           std::ranges::any_of(std::array{".center", ".translate", ".rotate", ".scale"},
                               [&](const char* end) { return key.ends_with(end); });
  });
  WindTunnel tunnel = wind_tunnel(name, *main_part, options);
  fit_average(tunnel.text, path.string(), request.flow(tunnel.length), overrides);
  const bool is_free = !options.has_own_faces && !is_overridden("domain.size", overrides) &&
                       !is_overridden("domain.origin", overrides);
  CaseSource source{tunnel.text,
                    path.string(),
                    overrides,
                    load,
                    true,
                    is_free ? tunnel.part_size : 0,
                    std::move(tunnel.notes)};
  source.assumes_metres = asked.has_units && !unit.is_given;
  return source;
}

}  // namespace knmesh
