#include <cmath>

#include "analysis/sensor_scores.h"
#include "base/error.h"
#include "base/text.h"
#include "common/plane.h"
#include "common/report.h"
#include "sensor/sensors.h"

using namespace knmesh;

int main(int argc, char** argv) {
  Tool tool("knmesh-compare",
            "Compare the four sensors over the part of a plane that knmesh-plot would draw.\n"
            "The space average of log K, scaled from 0 to 1, is lower the fewer cells a sensor "
            "asks for.\n"
            "The rank correlation is 1 if it orders the cells as the reference does.",
            "knmesh-compare sensors.h5 --reference vorticity --zoom 1,8,0.5,4.5");
  std::filesystem::path path;
  std::string reference;
  tool.input("sensors", path, "The sensors, or - to read their path from standard input");
  tool.option("--reference", reference, "FIELD",
              "A sensor or density_gradient (default: that if the file has it, or else vorticity)");
  const PlaneFlags flags(tool);

  return tool.run(argc, argv, [&] {
    Reader file(path);
    file.require({FileKind::kSensors});
    file.relabel(tool.overrides());
    std::vector<std::string_view> names(kSensorNames.begin(), kSensorNames.begin() + kFlowSensors);
    if (file.has_field("density_gradient")) names.emplace_back("density_gradient");
    if (reference.empty()) reference = names.size() > kFlowSensors ? names.back() : "vorticity";
    reference = names[choose(reference, names, "--reference")];
    const Slice slice(file.mesh(), flags.plane(file.flow()));
    const std::vector<double> wanted = normalised_levels(slice, file.field(reference));
    if (std::isnan(space_average(wanted))) throw InputError("that part of the plane has no fluid");

    Report report;
    std::map<std::string, double> averages;
    std::map<std::string, double> correlations;
    report.say("sensor     space average  rank correlation with " + reference);
    for (int k = 0; k < kFlowSensors; ++k) {
      const std::string name(names[k]);
      const std::vector<double> levels = normalised_levels(slice, file.field(name));
      averages[name] = space_average(levels);
      correlations[name] = rank_correlation(levels, wanted);
      report.say(fmt::format("{:9}  {:13.3f}  {:16.3f}", name, averages[name], correlations[name]));
    }
    report.set("reference", reference);
    report.set("space_average", averages);
    report.set("rank_correlation", correlations);
    report.print(tool);
    return kDone;
  });
}
