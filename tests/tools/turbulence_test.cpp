// Short relatives of `make turbulence`, and what the tools say about turbulent flows.

#include <fmt/format.h>
#include <gtest/gtest.h>

#include <cmath>

#include "support/flows.h"
#include "support/reports.h"

namespace knmesh::test {
namespace {

class Turbulence : public testing::Test {
 protected:
  [[nodiscard]] nlohmann::json run(const std::string& example, const std::string& flags) const {
    return report_of(
        work, fmt::format("knmesh-coarse $SOURCE/examples/turbulence/{}.toml -o run.h5 {}", example,
                          flags));
  }

  /// What an awk program prints for the rows of the run's averaged statistics, in which `c` has the
  /// columns by name.
  [[nodiscard]] double from_averages(const std::string& axes, const std::string& program) const {
    work.must("knmesh-export run.h5 -o means.csv --average " + axes);
    return std::stod(work.must("awk -F, 'NR == 1 { for (k = 1; k <= NF; k++) c[$k] = k; next } " +
                               program + "' means.csv"));
  }

  Workspace work;
};

/// Of Lee and Moser's channel, and as a force for a half height of 1.
constexpr double kWallStress = 0.00421 / 2;

TEST_F(Turbulence, TheTaylorGreenVortexDecaysAsInTheDirectSimulation) {
  const nlohmann::json report =
      run("taylor-green", "--set domain.resolution=10.185916357881302 --set time.end=11.3");
  EXPECT_EQ(codes_of(report), Codes());
  EXPECT_NEAR(
      from_averages("x,y,z", R"({ print ($c["rms_ux"]^2 + $c["rms_uy"]^2 + $c["rms_uz"]^2) / 2 })"),
      0.0607, 0.003);
}

TEST_F(Turbulence, AChannelBecomesTurbulentAndHasItsSkinFriction) {
  const nlohmann::json report = run("channel-2000",
                                    "--set domain.size=[4,2,1.5] --set domain.resolution=12 --set "
                                    "time.end=170 --set time.average_from=100");
  EXPECT_EQ(codes_of(report), Codes());
  EXPECT_NEAR(report["force"][0].get<double>() / kWallStress, 1, 0.06);
  EXPECT_LT(report["force_error"].get<double>() / kWallStress, 0.02);
  // Half-way to the middle, the eddies carry half of the wall's stress.
  EXPECT_NEAR(
      from_averages(
          "x,z",
          R"($1 > 0.4 && $1 < 0.6 { sum -= $c["reynolds_stress_xy"]; rows++ } END { print sum / rows })") /
          kWallStress,
      0.5, 0.1);

  const nlohmann::json map =
      report_of(work,
                "knmesh-sense run.h5 -o sensors.h5 --set time.average=1 | knmesh-map - -o map.h5 "
                "--base 6 --levels 4 --budget 2e5 --y-plus 50");
  EXPECT_EQ(map["average"], "x,z");
  EXPECT_EQ(map["wall_levels"]["y_min"], 2);
  EXPECT_NEAR(map["y_plus"]["y_min"].get<double>(), 1995.0 / 48, 4);
}

TEST_F(Turbulence, SoDoesAChannelAtASlant) {
  const nlohmann::json report = run("slanted-channel",
                                    "--set domain.size=[6.25,2.5,1.5] --set domain.resolution=12 "
                                    "--set time.end=140 --set time.average_from=90");
  EXPECT_NEAR(
      std::hypot(report["force"][0].get<double>(), report["force"][1].get<double>()) / kWallStress,
      1, 0.12);
}

TEST_F(Turbulence, APipeHasPrandtlsFrictionFactor) {
  const nlohmann::json report = run("pipe",
                                    "--set domain.size=[2,1.125,1.125] --set domain.resolution=24 "
                                    "--set time.end=90 --set time.average_from=55");
  const double force = report["force"][0];
  EXPECT_NEAR(2 * force / 0.0180, 1, 0.13);
  // The wall takes up the force on all cells, and its surface shows about the same stress.
  const double load = force * report["cells"].get<double>() / std::pow(24, 3);
  EXPECT_NEAR(report["bodies"][0]["force"][0].get<double>() / load, 1, 0.005);
  work.must("knmesh-export run.h5 --show surface --statistics -o wall.csv");
  const std::string total = work.must(
      R"(awk -F, 'NR == 1 { for (k = 1; k <= NF; k++) c[$k] = k; next } { sum += $c["area"] * $c["mean_wall_shear_stress_x"] } END { print sum }' wall.csv)");
  EXPECT_NEAR(std::stod(total) / load, 1, 0.08);
}

TEST_F(Turbulence, ALidIsStableWhereItsWallFunctionFadesIn) {
  const nlohmann::json report =
      run("cubic-cavity",
          "--reynolds 4000 --set domain.resolution=32 --set time.end=8 --set time.average_from=");
  EXPECT_LT(report["peak_mach_number"].get<double>(), 0.26);
}

TEST_F(Turbulence, WarningsPointToLesWhereItIsNeeded) {
  const std::string tunnel = "knmesh-coarse $SOURCE/examples/wing.stl --dry-run --reynolds ";
  expect_holds(message_of(report_of(work, tunnel + "1e7 --turbulence none"), "boundary-layer"),
               "model.turbulence = \"les\"");
  expect_holds(work.run(tunnel + "5000").err, "chose model.turbulence = les");
  EXPECT_EQ(work.run(tunnel + "100").err.find("turbulence"), std::string::npos);
  expect_holds(message_of(report_of(work, tunnel + "1e7"), "boundary-layer"),
               "too thin for its wall function");
  const Codes plain = codes_of(run("channel-2000", "--dry-run --turbulence none"));
  EXPECT_EQ(plain, Codes({"boundary-layer", "cell-reynolds"}));
  EXPECT_TRUE(codes_of(report_of(work, tunnel + "100 --set boundary.x_min.turbulence_intensity=0.1 "
                                                "--set boundary.x_min.turbulence_length=1e-3"))
                  .contains("inlet-turbulence"));
}

TEST_F(Turbulence, ParaViewGetsAllSixReynoldsStressesOfACouetteFlow) {
  const nlohmann::json report =
      run("channel-2000",
          "--set flow.bulk_velocity= --set boundary.y_max.velocity=[1,0,0] --set time.end=0.1 "
          "--set time.average_from=0");
  EXPECT_FALSE(codes_of(report).contains("boundary-layer"));
  for (const std::string name : {"flow.vtu", "flow.vti"}) {
    work.must("knmesh-export run.h5 -o " + name);
    expect_holds(work.must("grep -a reynolds_stress " + name), "NumberOfComponents=\"6\"");
  }
  work.must("knmesh-export run.h5 --average z -o flow.vthb");
}

TEST_F(Turbulence, BadAxesAndTargetsAreRefused) {
  work.run_small_chain();
  for (const auto& [command, part] :
       {std::pair("knmesh-export coarse.h5 -o a.csv --average z", "expected axes of the 2D domain"),
        {"knmesh-export coarse.h5 -o a.csv --average x --show forces", "--average is for"},
        {"knmesh-map sensors.h5 -o b.h5 --y-plus 30", "walls with a wall function"}}) {
    const Outcome outcome = work.run(command);
    EXPECT_EQ(outcome.code, 2);
    expect_holds(outcome.err, part);
  }
}

}  // namespace
}  // namespace knmesh::test
