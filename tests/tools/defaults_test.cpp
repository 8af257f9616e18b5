// The automatic choices give the right flow with no option, and yield to the user's own.

#include <gtest/gtest.h>

#include <complex>

#include "io/reader.h"
#include "support/flows.h"
#include "support/reports.h"
#include "support/triangles.h"

namespace knmesh::test {
namespace {

using Complex = std::complex<double>;

class Defaults : public testing::Test {
 protected:
  [[nodiscard]] Case stored(const std::string& file) const {
    return Reader(work.path(file)).setup();
  }

  /// The complex amplitude of sin(2 pi t) in a port's column, over the last of 4 seconds.
  [[nodiscard]] Complex amplitude(const std::string& port, const std::string& column) const {
    const std::string table = work.must(fmt::format("grep -E '^(port|{}),' ports.csv", port));
    const std::vector<double> times = csv_column(table, "time");
    const std::vector<double> values = csv_column(table, column);
    Complex sum;
    for (std::size_t k = 1; k < times.size(); ++k) {
      const double end = 4 * times[k] / times.back();
      const double begin = std::max(4 * times[k - 1] / times.back(), 3.0);
      if (end > begin)
        sum += (end - begin) * values[k] * std::polar(2.0, kPi * (0.5 - begin - end));
    }
    return sum;
  }

  /// Runs a rigid vessel, 20 mm by 200 mm, that is fed a pulse of 1 Hz.
  void expect_womersley(const std::string& vessel, double flow_rate, Complex impedance) const {
    work.write("case.toml", vessel + R"(
      flow = { length = 0.02, velocity = 0.2, viscosity = 3.3e-6, density = 1055 }
      time = { end = 40, ramp = 5 })");
    work.must("knmesh-coarse case.toml -o r.h5 | knmesh-export - -o ports.csv --show ports");
    for (const Complex ratio : {-amplitude("out", "flow_rate") / flow_rate,
                                amplitude("in", "pressure") / (flow_rate * impedance)}) {
      EXPECT_NEAR(std::abs(ratio), 1, 0.03);
      EXPECT_NEAR(std::arg(ratio) * 180 / kPi, 0, 3);
    }
    EXPECT_LT(std::abs(amplitude("out", "pressure")), 1e-3 * std::abs(flow_rate * impedance));
  }

  Workspace work;
  const std::string pipe = "$SOURCE/examples/exact/pipe.toml --set domain.resolution=12 -o r.h5 ";
  /// The half-width over the thickness of the Stokes layer, and i omega rho L.
  const Complex layer = 0.01 * std::sqrt(Complex(0, 2 * kPi / 3.3e-6));
  const Complex inertia{0, 2 * kPi * 1055 * 0.2};
};

TEST_F(Defaults, APulseLeavesAChannelAsItEntered) {
  expect_womersley(R"toml(domain.resolution = 32
    body = [{ shape = "box", center = [0.1, 0.01], size = [0.2, 0.02], fluid_inside = true }]
    port = [{ name = "in", type = "inlet", near = [0, 0.01], flow_rate = "1.5e-3*(1 + 0.5*sin(2*pi*t))" },
            { name = "out", type = "outlet", near = [0.2, 0.01] }])toml",
                   7.5e-4, inertia / (0.02 * (1.0 - std::tanh(layer) / layer)));
}

TEST_F(Defaults, APulseInAPipeIsWomersleys) {
  // The series of I1(z) / I0(z) for a large z is within 0.01% here.
  const Complex bessel_ratio = 1.0 - 0.5 / layer - 0.125 / (layer * layer);
  expect_womersley(R"toml(domain.resolution = 16
    body = [{ shape = "cylinder", center = [0, 0, 0.1], radius = 0.01, length = 0.2, fluid_inside = true }]
    port = [{ name = "in", type = "inlet", near = [0, 0, 0], flow_rate = "1.7e-5*(1 + 0.5*sin(2*pi*t))" },
            { name = "out", type = "outlet", near = [0, 0, 0.2] }])toml",
                   8.5e-6, inertia / (kPi * 1e-4 * (1.0 - 2.0 * bessel_ratio / layer)));
}

TEST_F(Defaults, ASlowPipeIsPoiseuilles) {
  for (const double reynolds : {0.1, 1e-2}) {
    const nlohmann::json report =
        report_of(work, fmt::format("knmesh-coarse {} --reynolds {} --set time.end={}", pipe,
                                    reynolds, 10 * reynolds));
    EXPECT_NEAR(report["ports"][0]["pressure"], 128 / reynolds, 1 / reynolds);
    EXPECT_EQ(codes_of(report), Codes{});
  }
}

TEST_F(Defaults, AFlowFarFasterThanItsReferenceStartsAgainWithAShorterStep) {
  work.write("case.toml", R"(domain = { size = [0.25, 1], resolution = 16 }
    flow = { length = 1, velocity = 0.05, viscosity = 0.02, force = [0.24, 0] }
    boundary = { x_min = "periodic", x_max = "periodic" }
    time.end = 4)");
  const Outcome outcome = work.run("knmesh-coarse case.toml -o r.h5 --json");
  expect_holds(outcome.err, "starting again with model.lattice_velocity");
  const nlohmann::json report = nlohmann::json::parse(outcome.out);
  EXPECT_NEAR(report["mean_velocity"][0], 1, 0.01);
  EXPECT_EQ(codes_of(report), Codes{});
  EXPECT_EQ(work.run("knmesh-coarse case.toml -o r.h5 --set model.lattice_velocity=0.05").code, 3);
}

TEST_F(Defaults, ACubeWhoseFacesPassThroughCellCentresPumpsNoSound) {
  work.write("case.toml", R"(domain = { size = [8, 8, 8], resolution = 1.625 }
    flow = { length = 1, velocity = 1, reynolds = 20 }
    boundary = { x_min = { type = "inlet", velocity = [1, 0, 0] }, x_max = "outlet", y_min = "slip", y_max = "slip" }
    body = [{ shape = "box", center = [4, 4, 4], size = [1, 1, 1] }]
    initial.velocity = [1, 0, 0]
    model.lattice_velocity = 0.0615
    mesh = { base = 1.625, levels = 4, threshold = 1, wall_buffer = 7 }
    time = { end = 4, average = 0 })");
  const nlohmann::json report =
      report_of(work,
                "knmesh-coarse case.toml --steps 0 -o c.h5 | knmesh-sense - -o s.h5 | knmesh-map - "
                "-o m.h5 | knmesh-refined - -o r.h5");
  EXPECT_LT(report["peak_mach_number"], 1.5 * 0.0615 * std::sqrt(3));
}

TEST_F(Defaults, ADuctDrivenByAForceGetsTheTimeToDevelop) {
  work.write("case.toml", R"(domain = { size = [0.25, 1], resolution = 24 }
    flow = { length = 1, velocity = 1.5, viscosity = 0.0015, force = [0.018, 0] }
    boundary = { x_min = "periodic", x_max = "periodic" })");
  EXPECT_NEAR(report_of(work, "knmesh-coarse case.toml -o r.h5")["mean_velocity"][0], 1, 0.01);
}

TEST_F(Defaults, AGivenValueIsUsedAndAChosenOneIsChosenAgainForAFinerMesh) {
  work.must("knmesh-coarse --steps 8 --reynolds 0.5 " + pipe +
            "| knmesh-sense - -o s.h5 --steps 2 | knmesh-map - -o m.h5 --levels 3");
  const Case coarse = stored("r.h5");
  EXPECT_GT(coarse.time.ramp, 0);
  const auto refined = [&](const std::string& flags) {
    work.must("knmesh-refined m.h5 --steps 0 -o f.h5 " + flags);
    return stored("f.h5");
  };
  EXPECT_LE(LatticeUnits(refined(""), 1.0 / 24).relaxation_time, 1.5);
  EXPECT_GT(LatticeUnits(coarse, 1.0 / 24).relaxation_time, 1.5);
  const Case given = refined(fmt::format("--set model.lattice_velocity={} --set time.ramp=0",
                                         coarse.model.lattice_velocity));
  EXPECT_EQ(given.model.lattice_velocity, coarse.model.lattice_velocity);
  EXPECT_EQ(given.time.ramp, 0);

  // A printed case that is edited keeps the edit, in a study too.
  work.must(
      R"(knmesh-info r.h5 --case | sed '/^\[model/,$s/^lattice_velocity.*/lattice_velocity = 0.004/' > case.toml)");
  const Outcome study = work.run("knmesh-auto case.toml -o a.h5 --json --max-cells 1000");
  EXPECT_EQ(nlohmann::json::parse(study.out)["meshes"][0]["lattice_velocity"], 0.004);
}

TEST_F(Defaults, ATurbulentPartHasOneModelInEveryTool) {
  work.write("ball.obj", obj_text(sphere_triangles({}, 0.5, 4)));
  const std::string start = "knmesh-coarse ball.obj --reynolds 3700 --steps 0 -o s.h5 ";
  work.must(start + "| knmesh-info - --case > part.toml");
  EXPECT_EQ(work.run("knmesh-auto part.toml --max-seconds 0.01 -o a.h5").code, 1);
  EXPECT_EQ(work.run("knmesh-auto ball.obj --reynolds 3700 --max-seconds 0.01 -o b.h5").code, 1);
  for (const char* file : {"s.h5", "a.h5", "b.h5"}) {
    const Model model = stored(file).model;
    EXPECT_EQ(describe(model), "D3Q27 cumulant with QR 0.03 in float") << file;
    EXPECT_EQ(model.wall_function, WallFunction::kAuto) << file;
  }
  work.must(start + "--turbulence none");
  EXPECT_FALSE(stored("s.h5").model.has_subgrid_model());
  work.must(start + "--set model.wall_function=false");
  EXPECT_EQ(stored("s.h5").model.turbulence, Turbulence::kLes);
  EXPECT_EQ(stored("s.h5").model.wall_function, WallFunction::kOff);
}

TEST_F(Defaults, SetFindsAndRemovesTheSameKeysInEveryTool) {
  work.write("rod.obj", obj_text(tube_triangles({2, 1, -1}, {2, 1, 1}, 0.3, true)));
  work.write("case.toml", R"(domain = { size = [4, 2], resolution = 8 }
    flow = { length = 1, velocity = 1, reynolds = 10, force = [0, -1] }
    boundary = { x_min = { type = "inlet", velocity = [1, 0] }, x_max = "outlet" }
    body = [{ file = "missing.obj" }, { shape = "Cylinder", center = [1, 1], radius = 0.2 }]
    probe = [{ point = [3, 1] }])");
  for (const std::string tool : {"knmesh-coarse --steps 0", "knmesh-auto --max-seconds 0.001"}) {
    const Outcome outcome = work.run(
        tool +
        " case.toml -o r.h5 --set flow.force= --set body.missing.file=rod.obj --set "
        "body.rod.wall_buffer=2 --set body.cylinder.radius=0.25 --set 'probe.probe.point=[3,0.5]'");
    ASSERT_LE(outcome.code, 1) << outcome.err;
    const Case setup = stored("r.h5");
    EXPECT_TRUE(is_zero(setup.gravity));
    ASSERT_EQ(setup.bodies.size(), 2U);
    EXPECT_EQ(setup.bodies[0].wall_buffer, 2);
    EXPECT_EQ(setup.bodies[1].form.size[0], 0.5);
    EXPECT_EQ(setup.probes.at(0).from, (Vec{3, 0.5, 0}));
  }
}

TEST_F(Defaults, ANewVelocityOnAPartChangesItsStream) {
  work.write("cube.obj", obj_text(box_triangles({}, {1, 1, 1})));
  const auto drag = [&](const std::string& flags) {
    return report_of(work, "knmesh-coarse cube.obj -o r.h5 --set domain.resolution=3 --steps 200 " +
                               flags)["bodies"][0]["drag_coefficient"]
        .get<double>();
  };
  for (const std::string flags : {"--reynolds 20", "--reynolds 5"})
    EXPECT_NEAR(drag(flags + " --set flow.velocity=0.25") / drag(flags), 1, 1e-5);
}

TEST_F(Defaults, AFileKeepsItsWarningsForTheReportAndForInfo) {
  work.run_small_chain("--set time.steady=1e-9");
  EXPECT_EQ(codes_of(report_of(work, "knmesh-report coarse.h5 -o r.html")), Codes{"not-steady"});
  expect_holds(work.read("r.html"), "not-steady: the flow reached time.end");
  EXPECT_EQ(codes_of(report_of(work, "knmesh-info coarse.h5")), Codes{"not-steady"});
  work.must("knmesh-map sensors.h5 -o map.h5 --threshold 1 --wall-buffer 0");
  EXPECT_EQ(codes_of(report_of(work, "knmesh-info map.h5")), Codes{"unused-levels"});
}

TEST_F(Defaults, AColourBarThatLeavesOutTheExtremesEndsInArrows) {
  work.run_small_chain();
  // An arrow has rows of many widths in the bar's last colour, and a plain bar has one width.
  const auto widths = [&](const std::string& pressure) {
    return std::stoi(work.must(fmt::format(R"sh(
      knmesh-coarse case.toml --steps 0 --set 'initial.pressure={}' -o r.h5 > /dev/null
      knmesh-plot r.h5 -o r.png > /dev/null && /usr/bin/python3 -c 'import matplotlib.image as image
bar = (255 * image.imread("r.png")[:, -110:, :3]).round()
print(len(set((bar == (170, 25, 40)).all(2).sum(1)) - {{0}}))')sh",
                                           pressure)));
  };
  EXPECT_LE(widths("0.1*x"), 3);
  EXPECT_GE(widths("0.1*exp(-200*((x-1.06)^2+(y-1.06)^2))+0.001*x"), 6);
}

}  // namespace
}  // namespace knmesh::test
