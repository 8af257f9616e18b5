// Pulsatile flow in vessels: cycles, Windkessels, and the indices of the wall shear stress.

#include <gtest/gtest.h>

#include <complex>

#include "support/flows.h"
#include "support/reports.h"

namespace knmesh::test {
namespace {

using Json = nlohmann::json;
using Complex = std::complex<double>;

// A channel 4 mm wide, with blood at a Womersley number of 2.8.
constexpr double kHalfWidth = 0.002;
constexpr double kViscosity = 3.2e-6;
constexpr double kMeanFlow = 8e-5;
constexpr double kPulse = 1.6e-4;
constexpr const char* kChannel = R"(
  domain.resolution = 24
  flow = { length = "4 mm", velocity = 0.06, viscosity = 3.2e-6, density = 1000 }
  body = [{ shape = "box", center = [0.008, 0], size = [0.016, 0.004], fluid_inside = true }]
  port = [{ name = "in", type = "inlet", near = [0, 0], flow_rate = { file = "q.csv" } },
          { name = "out", type = "outlet", near = [0.016, 0] }])";

void write_channel(const Workspace& work) {
  std::string table = "time (s),flow (cm2/s)\n";
  for (int k = 0; k <= 40; ++k)
    table +=
        fmt::format("{},{:.5f}\n", k / 40.0, 1e4 * (kMeanFlow + kPulse * std::sin(kPi * k / 20)));
  work.write("q.csv", table);
  work.write("case.toml", kChannel);
}

/// The wall shear stress of plane Womersley flow.
double exact_stress(double time) {
  const Complex k = kHalfWidth * std::sqrt(Complex(0, 2 * kPi / kViscosity));
  const Complex pulse = kPulse * k * std::tanh(k) / (1.0 - std::tanh(k) / k);
  return 1000 * kViscosity / (2 * square(kHalfWidth)) *
         (3 * kMeanFlow + (pulse * std::polar(1.0, 2 * kPi * time)).imag());
}

struct Indices {
  double tawss = 0;
  double osi = 0;
};

Indices exact_indices() {
  double mean = 0;
  double magnitude = 0;
  for (int k = 0; k < 1000; ++k) {
    mean += exact_stress(k / 1000.0) / 1000;
    magnitude += std::abs(exact_stress(k / 1000.0)) / 1000;
  }
  return {magnitude, (1 - mean / magnitude) / 2};
}

/// The values of a column of the surface in the middle half of the channel.
std::vector<double> in_middle(const std::string& table, const char* column) {
  const std::vector<double> places = csv_column(table, "x");
  const std::vector<double> all = csv_column(table, column);
  std::vector<double> values;
  for (std::size_t k = 0; k < all.size(); ++k) {
    if (std::abs(places[k] - 0.008) < 0.004) values.push_back(all[k]);
  }
  EXPECT_FALSE(values.empty());
  return values;
}

TEST(Arteries, AWaveformRunsUntilItsCyclesRepeatAndGivesTheExactIndices) {
  const Workspace work;
  write_channel(work);
  const Json report = report_of(work, "knmesh-coarse case.toml -o r.h5");
  EXPECT_EQ(codes_of(report), Codes{});
  const double end = report.at("time");
  EXPECT_NEAR(end, std::round(end), 1e-3);
  EXPECT_LT(end, 8);
  EXPECT_NEAR(report.at("ports")[1].at("flow_rate"), -kMeanFlow, 2e-3 * kMeanFlow);
  work.must("rm q.csv; knmesh-export r.h5 --show surface --statistics -o wall.csv");
  const auto [tawss, osi] = exact_indices();
  for (const double value : in_middle(work.read("wall.csv"), "tawss"))
    EXPECT_NEAR(value, tawss, 0.01 * tawss);
  for (const double value : in_middle(work.read("wall.csv"), "osi")) EXPECT_NEAR(value, osi, 0.005);
  work.must("knmesh-export r.h5 -o wall.vtp && grep -aq tawss wall.vtp");
  work.must("knmesh-plot r.h5 -o wall.png --show surface --statistics");
}

TEST(Arteries, ARunThatHasNotWatchedItsCyclesResumesToTheUsualEnd) {
  const Workspace work;
  write_channel(work);
  const std::string run = "knmesh-coarse case.toml --set domain.resolution=8 -o r.h5 ";
  work.must(run + "--set time.end=1 --steps 500");
  EXPECT_NEAR(report_of(work, run + "--resume").at("time"), 100 * 0.004 / 0.06, 1e-3);
}

TEST(Arteries, TheIndicesAreGoalsWhoseBarsHoldTheExactValues) {
  const Workspace work;
  write_channel(work);
  const Json report = report_of(
      work, "knmesh-auto case.toml --goal tawss,osi --tolerance 3% -o r.h5 --report r.html");
  const Json& goals = report.at("goals");
  EXPECT_NEAR(goals[0].at("value"), exact_indices().tawss, goals[0].at("error"));
  EXPECT_NEAR(goals[1].at("value"), exact_indices().osi, goals[1].at("error"));
  EXPECT_EQ(goals[0].at("unit"), "Pa");
  for (const char* part : {"Pressure (mmHg)", "Waveforms", "(TAWSS)", "(OSI)"})
    expect_holds(work.read("r.html"), part);
}

TEST(Arteries, TheUnsteadyShearStressConvergesAtSecondOrder) {
  const Workspace work;
  write_channel(work);
  std::vector<double> errors;
  for (const int cells : {32, 64}) {
    work.must(fmt::format(
        "knmesh-coarse case.toml --set domain.resolution={} --set model.lattice_velocity={} --set "
        "time.end=1 --set time.ramp=0.2 -o r.h5 && knmesh-export r.h5 --show surface -o wall.csv",
        cells, 0.4 / cells));
    const std::vector<double> stresses = in_middle(work.read("wall.csv"), "wall_shear_stress_x");
    errors.push_back(std::abs(stresses[stresses.size() / 4] - exact_stress(0)));
  }
  EXPECT_GT(errors[0] / errors[1], 3.4);
}

TEST(Arteries, AWindkesselFollowsItsEquationFromTheFirstCycleAndAcrossARestart) {
  const Workspace work;
  write_channel(work);
  // The level is over a thousand times the drop, and the capacitor's time constant is 1.5 cycles.
  const std::string run =
      "knmesh-coarse case.toml --set 'port.out.pressure=5 mmHg' "
      "--set 'port.out.windkessel={proximal=1e7,capacitance=1e-8,distal=1.5e8}' ";
  work.must(run + "-o r.h5 && knmesh-export r.h5 --show ports -o ports.csv");
  work.must("(head -1 ports.csv; grep ^out ports.csv) > out.csv");
  const std::vector<double> times = csv_column(work.read("out.csv"), "time");
  const std::vector<double> pressures = csv_column(work.read("out.csv"), "pressure");
  const Complex impedance = 1e7 + 1.5e8 / Complex(1, 2 * kPi * 1.5);
  ASSERT_GT(times.back(), 2.9);
  for (std::size_t k = 0; k < times.size(); ++k) {
    const double exact = 666.6 + 1.6e8 * kMeanFlow +
                         (kPulse * impedance * std::polar(1.0, 2 * kPi * times[k])).imag();
    ASSERT_NEAR(pressures[k], exact, 2e-3 * exact) << times[k];
  }
  work.must(run + "--steps 9000 -o s.h5 && " + run + "--resume -o s.h5");
  work.must(
      "for f in r s; do knmesh-export $f.h5 --show surface --statistics -o $f.csv; done; cmp r.csv "
      "s.csv");
}

TEST(Arteries, TwoResistancesSplitTheFlowAsTheyShouldOnAnyLevel) {
  const Workspace work;
  const std::string flags =
      "$SOURCE/examples/branch.obj --unit mm --fluid blood --inflow '0.5 ml/s' --set "
      "port.outlet2.resistance=3e10 --set 'port.outlet3.resistance=75 mmHg s/ml' --set "
      "domain.resolution=8 --set time.end=4 ";
  const Json coarse = report_of(work, "knmesh-coarse " + flags + "-o c.h5");
  work.must(
      "knmesh-sense c.h5 -o s.h5 && knmesh-map s.h5 -o m.h5 --set "
      "'mesh={base=8,levels=2,threshold=1e9,wall_buffer=0,box=[{from=[0.02,0,-0.01],to=[0.04,0.03,"
      "0.01],min_level=1}]}'");
  const Json refined = report_of(work, "knmesh-refined m.h5 --from c.h5 -o r.h5");
  const std::array resistances{3e10, 75 * 133.322e6};
  for (const Json& report : {coarse, refined}) {
    const Json& ports = report.at("ports");
    for (const int k : {0, 1}) {
      const double outflow = -ports[k + 1].at("flow_rate").get<double>();
      // The vessel's own resistance is below a thousandth of these.
      const double share = resistances[1 - k] / (resistances[0] + resistances[1]);
      EXPECT_NEAR(outflow, 5e-7 * share, 1e-9);
      EXPECT_NEAR(ports[k + 1].at("pressure"), resistances[k] * outflow, 0.5);
    }
    // The level would pull on the wall with 0.1 N.
    EXPECT_LT(std::abs(report.at("bodies")[0].at("force")[0].get<double>()), 1e-3);
  }
}

TEST(Arteries, OutletsAtASlantPumpNoSoundIntoAFluidOfLittleViscosity) {
  const Workspace work;
  work.must(
      "knmesh-coarse $SOURCE/examples/branch.obj --unit mm --fluid blood --inflow "
      "'3e-5*exp(-(t/0.02)^2)' --set port.outlet2.resistance=3e10 --set "
      "port.outlet3.resistance=2e10 --set domain.resolution=8 --set model.collision=laminar --set "
      "model.lattice_velocity=0.03 --set time.end=0.3 -o r.h5 && "
      "knmesh-export r.h5 --show ports -o ports.csv");
  const std::vector<double> pressures = csv_column(work.read("ports.csv"), "pressure");
  const auto [least, most] = std::ranges::minmax(std::span(pressures).last(pressures.size() / 30));
  // Nothing has flowed in for a long time. The dynamic pressure was 600 Pa.
  EXPECT_LT(most - least, 6);
}

TEST(Arteries, AVesselNeedsNoCaseFileAndItsInletCanBeChosen) {
  const Workspace work;
  const std::string run =
      "knmesh-coarse $SOURCE/examples/branch.obj --unit mm --fluid blood --steps 10 -o r.h5 ";
  const Outcome outcome = work.run(run + "--inflow $SOURCE/examples/pulse.csv --inlet 3");
  ASSERT_EQ(outcome.code, 0) << outcome.err;
  expect_holds(outcome.err, "inlet 'inlet' on 'branch': at (0.03118, -0.018, 0)");
  expect_holds(outcome.err, "is 'outlet1'");
  for (const auto& [flags, cause] : std::vector<std::array<std::string, 2>>{
           {"--inflow gone.csv", "gone.csv"},
           {"--inflow '2 cm/s'", "not a flow rate"},
           {"--inflow 0", "nothing flows"},
           {"--inflow '1 ml/s' --inlet 4", "from 1 to 3"},
           {"--inflow '1 ml/s' --set port.inlet.resistance=1", "no meaning on an inlet"},
           {"--inflow '1 ml/s' --speed 1", "sets the speed"}}) {
    const Outcome refused = work.run(run + flags);
    EXPECT_EQ(refused.code, 2) << flags;
    expect_holds(refused.err, cause);
  }
}

TEST(Arteries, TheWallFacesOfTheDomainHaveTheStressOfCouetteAndPoiseuilleFlow) {
  const Workspace work;
  work.write("case.toml", R"(
    domain = { size = [0.5, 1, 0.5], resolution = 16 }
    flow = { length = 1, velocity = 1, viscosity = 0.5, density = 2, force = [2, 0, 0] }
    boundary = { x_min = "periodic", x_max = "periodic", z_min = "periodic", z_max = "periodic", y_max = { velocity = [1, 0, 0] } }
    time.end = 3)");
  work.must("knmesh-coarse case.toml -o r.h5 && knmesh-export r.h5 --show surface -o wall.csv");
  const std::vector<double> heights = csv_column(work.read("wall.csv"), "y");
  const std::vector<double> stresses = csv_column(work.read("wall.csv"), "wall_shear_stress_x");
  ASSERT_EQ(heights.size(), 2 * 8 * 8);
  for (std::size_t k = 0; k < heights.size(); ++k)
    EXPECT_NEAR(stresses[k], heights[k] == 0 ? 3 : 1, 0.02);
  expect_holds(work.read("wall.csv"), "\ny_max,");
}

}  // namespace
}  // namespace knmesh::test
