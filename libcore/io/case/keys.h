#pragma once

#include <set>

#include "io/case/case_file.h"
#include "io/case/section.h"

// The readers of the sections of a case file. `parse_case` calls them in this order, and each may
// use what the earlier ones have read.

namespace knmesh {

// case_file.cpp
/// The path of a file that a case in this folder names.
std::filesystem::path file_in(const std::filesystem::path& folder, const std::string& file);
/// Gives a body whose file is `name` a part that has been read already.
SurfaceLoader loader_of(const std::string& name, const std::shared_ptr<const Surface>& part,
                        const SurfaceReader& read);

// unit_keys.cpp
/// Whether a case names a fluid, or has any unit but those of angles and of convective times.
bool uses_units(const toml::table& root);
/// Gives the file's bare times the convective unit, for a case that gets units from an override.
void keep_times_convective(toml::table& root);
/// `root` is a view of `table`, here and below.
void check_units(const toml::table& table, const Section& root, const Case& setup);
/// Reads a key of [time] in units of length / velocity.
std::optional<double> read_duration(const Section& time, std::string_view key, const Case& setup);

// waveform_keys.cpp
/// Puts the rows of each waveform's file into the case, so that a stored case needs no such file.
void load_waveforms(toml::table& table, const std::string& origin, int dimension, bool has_units);
Formula read_waveform(const Section& keys, Quantity quantity, int dimension);

// domain_keys.cpp
/// The dimension of the domain, before it is read or fitted.
int dimension_of(const Section& root);
/// If `domain.size` is missing, adds the size and the origin of a box around the bodies that have
/// the fluid inside.
void fit_domain(toml::table& table, const Section& root, const SurfaceLoader& load);
void read_domain(const Section& domain, Case& setup);
/// Reads a required point that must lie in the domain, and makes it relative to the origin.
Vec read_point(const Section& section, std::string_view key, const Case& setup);

// flow_keys.cpp
/// Replaces `flow.speed` with `flow.velocity`, and scales all that drives the flow to it.
void apply_speed(toml::table& table, const Section& root, int dimension);
void read_flow(const Section& flow, Case& setup);

// model_keys.cpp
/// The end of a message that refuses a key for this kind of fluid.
std::string not_for(const Model& model);
/// Reads [model], [flow] and [initial], whose keys depend on each other.
void read_physics(const Section& root, Case& setup);
/// Refuses the faces, bodies and forces that a compressible or two-phase flow cannot have.
void check_uniform_fluid(const Section& root, const Case& setup);
/// [model] with every key that applies to the fluid, defaults included.
toml::table model_table(const Model& model);
/// Reads the key `wall_function` of the model, a wall or a body.
std::optional<WallFunction> read_wall_function(const Section& section, const Model& model);
/// Reads the keys `turbulence_intensity` and `turbulence_length` of an inlet.
InletTurbulence read_inlet_turbulence(const Section& section, const Case& setup);

// time_keys.cpp
void read_time(const Section& section, Case& setup);

// mesh_keys.cpp
/// Reads [mesh] and its [[mesh.box]] tables.
void read_mesh(const Section& section, Case& setup);
void read_adapt(const Section& section, AdaptSettings& adapt);

// face_keys.cpp
void read_boundary(const Section& boundary, Case& setup);

// body_keys.cpp
/// The section's `name`, or else `fallback`, numbered if it is in `taken`. Adds it to `taken`.
std::string unique_name(const Section& section, const std::string& fallback,
                        std::set<std::string>& taken);
/// The name of a [[body]], a [[port]] or a [[probe]] that gives none, before it is made unique.
std::string default_name(std::string_view list, const Section& section);
/// Reads the keys of one [[body]] that give its shape and position.
BodyForm read_form(const Section& section, const Case& setup);
/// The triangles of the body with this index, or null if it is a primitive. Scales the form by
/// the unit of their coordinates.
std::shared_ptr<const Surface> load_surface(const Section& section, BodyForm& form, int body,
                                            const SurfaceLoader& load);
/// The length of a unit of a part's coordinates, by its file or by the overrides.
struct PartUnit {
  double scale;
  bool is_given;
};
PartUnit unit_of_part(const std::shared_ptr<const Surface>& part, const std::string& origin,
                      const Overrides& overrides);
/// `like` is as for `parse_case`.
void read_bodies(const Section& root, const SurfaceLoader& load, const Case* like, Case& setup);
void read_probes(const Section& root, Case& setup);

// attitude_keys.cpp
/// Turns the bodies in a stream by `flow.angle` and `flow.yaw`, about the pivot of the first one.
class Attitude {
 public:
  Attitude(const Section& root, const Case& setup);

  /// `pivot` is relative to the domain's origin.
  void turn(BodyForm& form, Vec& pivot);
  /// Refuses an angle that has turned no body.
  void check() const;

 private:
  Section flow_;
  Vec origin_;
  /// Rotation vectors in degrees: first the pitch, and then the yaw.
  std::array<Vec, 2> turns_{};
  std::optional<Vec> centre_;
};

// bore_keys.cpp
/// If a vessel is drawn with its wall and the case points at its bore, returns the bore's surface.
/// Otherwise returns null, or refuses a case that could mean either.
std::shared_ptr<const Surface> read_bore(const Section& root, const Section& section,
                                         const Case& setup, const Body& body);

// port_keys.cpp
/// `like` is null, or has the same [[port]] sections.
void read_ports(const Section& root, const Case* like, Case& setup);

// stored_choices.cpp
/// Fills `Case::automatic`.
void read_automatic(const toml::table& root, Case& setup);
/// Writes [automatic], from the values that `root` has for those keys.
void write_automatic(toml::table& root, const Case& setup);
/// Makes a key or a section the user's own.
void unmark(toml::table& root, std::string_view key);

// overrides.cpp
/// Sets each "section.key=value" in `root`. A value is TOML, or else plain text. Setting one of
/// two alternative keys (`flow.reynolds`, `flow.viscosity`) removes the file's use of the other.
void apply_overrides(toml::table& root, const Overrides& overrides);
toml::table parse_with_overrides(std::string_view text, const std::string& origin,
                                 const Overrides& overrides);

}  // namespace knmesh
