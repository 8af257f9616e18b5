#include "base/error.h"
#include "checks/checks.h"
#include "common/flags.h"
#include "common/report.h"
#include "io/atomic_file.h"
#include "io/plot/pictures.h"
#include "results/cell_fields.h"

using namespace knmesh;

namespace {

RunVelocity velocity_to_compare(const Reader& run, const std::filesystem::path& path, bool rms,
                                const std::string& average) {
  run.require_run();
  const bool averaged = run.has_field("mean_velocity");
  if (rms && !averaged)
    throw InputError("{} has no rms velocity; run it again with time.average_from set",
                     path.string());
  const std::string_view mean = averaged ? "mean_velocity" : "velocity";
  RunVelocity result = run.run_velocity(rms ? "rms_velocity" : mean);
  if (!average.empty()) {
    const HomogeneousGroups groups(run.mesh(), parse_axes(average, run.setup()));
    result.velocity = averaged_statistics(run, groups)[rms ? 1 : 0];
  }
  return result;
}

/// Returns whether all lines are within the tolerances.
bool report_errors(const std::vector<Comparison>& comparisons, std::optional<double> whole_field,
                   std::optional<double> most_rmse, std::optional<double> most_error,
                   Report& report) {
  std::map<std::string, double> rmse;
  std::map<std::string, double> max_error;
  bool passed = true;
  report.say("line   points       RMSE  max error");
  for (const Comparison& line : comparisons) {
    const std::string name = line.reference.line.name();
    const bool within = line.rmse <= most_rmse.value_or(line.rmse) &&
                        line.max_error <= most_error.value_or(line.max_error);
    passed = passed && within;
    rmse[name] = line.rmse;
    max_error[name] = line.max_error;
    report.say("{}  {:6}  {:9.3g}  {:9.3g}{}", name, line.reference.values.size(), line.rmse,
               line.max_error, within ? "" : "  too large");
  }
  if (whole_field) {
    report.say("over the whole field, the RMSE is {:.3g}", *whole_field);
    report.set("field_rmse", *whole_field);
  }
  if (most_rmse || most_error) {
    report.say("{} (tolerance:{}{})", passed ? "passed" : "FAILED",
               most_rmse ? fmt::format(" RMSE {:g}", *most_rmse) : "",
               most_error ? fmt::format(" max error {:g}", *most_error) : "");
  }
  report.set("rmse", rmse);
  report.set("max_error", max_error);
  report.set("passed", passed);

  return passed;
}

}  // namespace

int main(int argc, char** argv) {
  Tool tool(
      "knmesh-validate",
      "Compare the centre-line velocity profiles of a run with reference data or another run.\n"
      "Time averages are used if the run has them, and errors are relative to flow.velocity.\n"
      "The exit code is 1 if a tolerance is exceeded.",
      "knmesh-validate refined.h5 --reference botella.csv --max-rmse 0.003 -o profiles.png");
  std::filesystem::path run_path;
  std::filesystem::path reference;
  std::filesystem::path against;
  std::filesystem::path picture;
  std::optional<double> most_rmse;
  std::optional<double> most_error;
  bool rms = false;
  tool.input("run", run_path, "A run file");
  tool.input("--reference", reference,
             "Reference profiles, as CSV with the columns line,position,value");
  tool.input("--against", against, "Compare with another run of the same domain, on any mesh");
  tool.option("--max-rmse", most_rmse, "Tolerance on the rms error of each profile");
  tool.option("--max-error", most_error, "Tolerance on the error at any single point");
  std::string line_name;
  tool.option("--line", line_name, "NAME",
              "Read only this profile, such as 'ux(y)'; required for a table of two columns");
  std::optional<double> scale;
  tool.option("--scale-reference", scale, "Multiply the reference values by this factor");
  tool.flag("--rms", rms, "Compare the rms of the velocity fluctuations instead of the velocity");
  std::string average;
  tool.option("--average", average, "AXES", kAverageHelp);
  tool.output(picture, "Plot the profiles and the reference (.png or .svg)", false);

  return tool.run(argc, argv, [&] {
    if (reference.empty() == against.empty())
      throw InputError("give exactly one of --reference and --against");
    if ((scale || !line_name.empty()) && reference.empty())
      throw InputError("--line and --scale-reference need --reference");
    Reader file(run_path);
    file.relabel(tool.overrides());
    const RunVelocity run = velocity_to_compare(file, run_path, rms, average);
    std::vector<Profile> profiles;
    std::optional<double> whole_field;
    if (against.empty()) {
      profiles =
          read_profiles(reference, run.setup,
                        line_name.empty() ? std::nullopt : std::optional(line_named(line_name)));
    } else {
      RunVelocity other = velocity_to_compare(Reader(against), against, rms, average);
      require_same_domain(run.setup, other.setup, against.string());
      tool.warn(check_velocity_scale(run.setup, other.setup, against.string()));
      rescale_to(run.setup, other);
      profiles = centre_lines(other);
      whole_field = field_rmse(run, other);
    }

    std::vector<Comparison> comparisons;
    for (Profile& profile : profiles) {
      for (double& value : profile.values) value *= scale.value_or(1);
      comparisons.push_back(compare(run, profile));
    }
    Report report;
    const bool passed = report_errors(comparisons, whole_field, most_rmse, most_error, report);
    if (!picture.empty()) {
      write_file(picture,
                 plot::plot_profiles(plot::format_of(picture), run.setup, comparisons,
                                     (against.empty() ? reference : against).filename().string()));
    }
    report.print(tool, picture);
    return passed ? kDone : kToleranceMissed;
  });
}
