#include "io/case/vessel_source.h"

#include "base/error.h"
#include "base/text.h"
#include "base/text_file.h"
#include "geometry/openings.h"
#include "io/case/keys.h"
#include "io/case/toml_text.h"

namespace knmesh {
namespace {

/// A part with more flat faces than this is no vessel whose every opening is a port.
constexpr std::size_t kMostVesselOpenings = 200;

toml::table inlet_keys(const VesselInflow& inflow) {
  std::error_code ignored;
  const std::string extension = std::filesystem::path(inflow.rate).extension().string();
  const bool is_file = std::filesystem::is_regular_file(inflow.rate, ignored) ||
                       (extension.size() > 3 && std::ranges::all_of(extension.substr(1), isalpha));
  if (!is_file) {
    if (!inflow.unit.empty())
      throw InputError("--inflow-unit is for a file; write a flow rate as --inflow '5 ml/s'");
    return toml::table{{"type", "inlet"}, {"flow_rate", inflow.rate}};
  }
  toml::table waveform{{"file", inflow.rate}};
  if (!inflow.unit.empty()) waveform.insert("unit", inflow.unit);
  return toml::table{{"type", "inlet"}, {"flow_rate", waveform}};
}

/// The largest magnitude of an inlet's flow rate.
double peak_flow_rate(const Case& setup, const Port& inlet) {
  constexpr int kInstants = 1000;
  const double span = setup.period > 0 ? setup.period : setup.time.end * setup.time_unit();
  double peak = 0;
  for (int k = 0; k < kInstants; ++k)
    peak = std::max(peak, std::abs(inlet.inflow(k * span / kInstants)));
  return peak;
}

class VesselWriter {
 public:
  VesselWriter(std::string name, const Surface& part, const VesselInflow& inflow, double scale)
      : name_(std::move(name)),
        openings_(find_openings(part)),
        inlet_(inlet_keys(inflow)),
        scale_(scale) {
    if (openings_.size() < 2 || openings_.size() > kMostVesselOpenings) {
      throw InputError(
          "{} has {} open ends and flat caps, but --inflow needs from 2 to {}; knmesh-info lists "
          "them, and a case file can name the patches of the ports",
          name_, openings_.size(), kMostVesselOpenings);
    }
    if (inflow.opening && (*inflow.opening < 1 || *inflow.opening > std::ssize(openings_)))
      throw InputError("--inlet must be the number of an opening, from 1 to {}", openings_.size());
  }

  [[nodiscard]] double diameter(int opening) const {
    return scale_ * equivalent_diameter(openings_[opening].area, 3);
  }

  [[nodiscard]] std::string text(int inlet, double length, double velocity) const {
    toml::array ports;
    for (int k = 0; k < std::ssize(openings_); ++k) {
      toml::table port = k == inlet ? inlet_ : toml::table{{"type", "outlet"}};
      port.insert("name", k == inlet ? "inlet" : fmt::format("outlet{}", k + 1));
      const auto [x, y, z] = scale_ * openings_[k].centre;
      port.insert("near", toml::array{rounded(x, 9), rounded(y, 9), rounded(z, 9)});
      ports.push_back(std::move(port));
    }
    return text_of(toml::table{
        {"name", file_stem(name_)},
        {"domain", toml::table{{"resolution", 16}}},
        {"flow", toml::table{{"length", rounded(length, 3)}, {"velocity", rounded(velocity, 3)}}},
        {"body", toml::array{toml::table{{"file", name_}, {"fluid_inside", true}}}},
        {"port", ports}});
  }

 private:
  std::string name_;
  std::vector<Opening> openings_;
  toml::table inlet_;
  double scale_;
};

}  // namespace

CaseSource vessel_source(const std::filesystem::path& path,
                         const std::shared_ptr<const Surface>& part, const VesselInflow& inflow,
                         const Overrides& overrides, const SurfaceReader& read) {
  if (!is_overridden("flow.fluid", overrides) && !is_overridden("flow.viscosity", overrides))
    throw InputError("--inflow needs --fluid, or --viscosity");
  if (is_overridden("flow.speed", overrides) || is_overridden("flow.reynolds", overrides))
    throw InputError("--inflow sets the speed, so leave out --speed and --reynolds");
  const std::string name = decoded_text(path.filename().string(), path.string());
  const PartUnit unit = unit_of_part(part, path.string(), overrides);
  const VesselWriter writer(name, *part, inflow, unit.scale);
  int inlet = inflow.opening.value_or(1) - 1;
  // The files of waveforms are relative to the working folder, which is that of this origin.
  CaseSource source{
      writer.text(inlet, writer.diameter(inlet), 1), name, {}, loader_of(name, part, read)};
  // The ports of a pipe that is drawn with its wall are smaller than its flat ends.
  std::ranges::copy_if(overrides, std::back_inserter(source.overrides),
                       [](const std::string& change) {
                         return is_overridden("flow", {change}) || is_overridden("body", {change});
                       });
  const Case first = source.parse();
  const double peak = peak_flow_rate(first, first.ports[inlet]);
  if (peak == 0) throw InputError("--inflow is zero, so nothing flows");
  const auto area_of = [](const Port& port) { return port.section->area(); };
  const auto largest = std::ranges::max_element(first.ports, {}, area_of);
  if (!inflow.opening && area_of(*largest) > 1.001 * area_of(first.ports[0]))
    inlet = static_cast<int>(largest - first.ports.begin());
  const double area = area_of(first.ports[inlet]);
  source.text = writer.text(inlet, equivalent_diameter(area, 3), peak / area);
  source.overrides = overrides;
  source.assumes_metres = first.has_units && !unit.is_given;
  const CaseUnits units = first.units();
  for (int k = 0; k < std::ssize(first.ports); ++k) {
    const CrossSection& section = *first.ports[k].section;
    source.notes.push_back(
        fmt::format("opening {}, at {} and {} across, is {}", k + 1,
                    units.after(first.place(section.centre()), Quantity::kLength),
                    units.readable(equivalent_diameter(section.area(), 3), Quantity::kLength),
                    k != inlet       ? fmt::format("'outlet{}'", k + 1)
                    : inflow.opening ? "the inlet"
                                     : "the inlet, as the largest; --inlet chooses another"));
  }
  return source;
}

}  // namespace knmesh
