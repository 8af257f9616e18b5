// Inlets and outlets on a body's surface.

#include <fmt/format.h>
#include <gtest/gtest.h>

#include <complex>

#include "sampling/wall_values.h"
#include "solver/fields.h"
#include "support/flows.h"
#include "support/triangles.h"

namespace knmesh::test {
namespace {

/// An open-ended pipe at a slant to all three axes, with blood in it, in SI units.
struct Pipe {
  static constexpr double kDiameter = 0.01;
  static constexpr double kViscosity = 3.3e-6;
  static constexpr double kDensity = 1056;

  Vec axis = normalised({3, 2, 1.3});
  double length;
  double speed;
  double flow_rate = speed * kPi * square(kDiameter) / 4;

  Pipe(double diameters, double reynolds)
      : length(diameters * kDiameter), speed(reynolds * kViscosity / kDiameter) {}

  /// `shape` is a formula in t that multiplies the flow rate.
  [[nodiscard]] Case setup(const std::string& shape, const Overrides& overrides) const {
    const Vec end = length * axis;
    return parse_case(fmt::format(R"toml(domain.resolution = 20
          flow = {{ length = {}, velocity = {}, viscosity = {}, density = {} }}
          time = {{ end = 10, ramp = 1 }}
          body = [{{ file = "pipe.stl", fluid_inside = true }}]
          port = [{{ type = "inlet", name = "in", near = [0, 0, 0], flow_rate = "{} * ({})" }},
                  {{ type = "outlet", near = [{}, {}, {}], pressure = 101325 }}])toml",
                                  kDiameter, speed, kViscosity, kDensity, flow_rate, shape, end[0],
                                  end[1], end[2]),
                      "pipe", overrides,
                      loader_of(tube_triangles({}, end, kDiameter / 2, false, 128)));
  }

  /// The distances along the axis and from it.
  [[nodiscard]] std::pair<double, double> place(const Case& setup, const Vec& point) const {
    const double along = dot(setup.origin + point, axis);
    return {along, norm(setup.origin + point - along * axis)};
  }
};

Throughflow port_flow(const Solver& solver, int port) {
  return solver.throughflow(Patches::kFirstPort + port);
}

double mean_shear_stress(const Solver& solver) {
  const Mesh& mesh = solver.mesh();
  const WallMesh wall = make_wall_mesh(solver.setup(), mesh);
  const Field velocity = evaluated(velocity_field(solver), mesh.cells());
  const Field pressure = evaluated(pressure_field(solver), mesh.cells());
  const Field stress =
      wall_values(solver.setup(), mesh, wall, {velocity, pressure, {0, 0}}).fields[2];
  double sum = 0;
  double area = 0;
  for (Index k = 0; k < std::ssize(wall.pieces); ++k) {
    sum += wall.pieces[k].area * norm({stress.at(k, 0), stress.at(k, 1), stress.at(k, 2)});
    area += wall.pieces[k].area;
  }
  return sum / area;
}

void expect_hagen_poiseuille(const Pipe& pipe, const Solver& solver) {
  const double stress = 8 * Pipe::kDensity * Pipe::kViscosity * pipe.speed / Pipe::kDiameter;
  const double drop = 4 * stress * pipe.length / Pipe::kDiameter;
  const double measured = port_flow(solver, 0).gauge_pressure - port_flow(solver, 1).gauge_pressure;
  EXPECT_NEAR(measured / drop, 1, 0.03);
  EXPECT_NEAR(port_flow(solver, 1).gauge_pressure / drop, 0, 0.001);
  EXPECT_NEAR(port_flow(solver, 0).flow_rate / pipe.flow_rate, 1, 0.001);
  EXPECT_NEAR(port_flow(solver, 1).flow_rate / pipe.flow_rate, -1, 0.001);
  EXPECT_NEAR(mean_shear_stress(solver) / stress, 1, 0.03);
  EXPECT_NEAR(
      dot(solver.body_load(0).force, pipe.axis) / (stress * kPi * Pipe::kDiameter * pipe.length), 1,
      0.03);
}

TEST(Ports, ASlantedPipeHasHagenAndPoiseuillesFlow) {
  const Pipe pipe(3, 30);
  const Case setup = pipe.setup("1", {"time.end=7"});
  expect_hagen_poiseuille(pipe, finished(setup, uniform_mesh(setup)));
}

TEST(Ports, TheyMayLieOnSeveralLevels) {
  const Pipe pipe(3, 10);
  const Case setup = pipe.setup("1", {"domain.resolution=10", "time.end=5"});
  const Mesh mesh = mesh_where(setup, 2, [&](const Vec& point) {
    return pipe.place(setup, point).second > 0.3 * Pipe::kDiameter;
  });
  ASSERT_GT(mesh.cells_per_level()[0], 300);
  expect_hagen_poiseuille(pipe, finished(setup, mesh));
}

std::complex<double> bessel(int order, std::complex<double> z) {
  std::complex<double> term = order == 0 ? 1.0 : z / 2.0;
  std::complex<double> sum = term;
  for (int k = 1; k < 50; ++k) sum += term *= -z * z / (4.0 * k * (k + order));
  return sum;
}

// The flow turns round, so it also comes in through the outlet.
TEST(Ports, APulsatingFlowHasWomersleysProfile) {
  constexpr double kWomersley = 4;
  const Pipe pipe(2, 20);
  const double frequency = square(2 * kWomersley / Pipe::kDiameter) * Pipe::kViscosity;
  const Case setup = pipe.setup(fmt::format("sin({} * t)", frequency),
                                {"time.end=3", "model.lattice_velocity=0.015"});
  Solver solver = finished(setup, uniform_mesh(setup));
  const auto root = kWomersley * std::polar(1.0, 0.75 * kPi);
  const auto mean = 1.0 - 2.0 * bessel(1, root) / (root * bessel(0, root));
  const auto shape = [&](double radius) {
    return (1.0 - bessel(0, 2 * radius / Pipe::kDiameter * root) / bessel(0, root)) / mean;
  };
  const Mesh& mesh = solver.mesh();
  for (int phase = 0; phase < 6; ++phase) {
    const auto turn = std::polar(1.0, frequency * solver.time() * setup.time_unit());
    const Field velocity = evaluated(velocity_field(solver), mesh.cells());
    double largest = 0;
    mesh.for_each_leaf(0, mesh.cells(), [&](const Mesh::Leaf& leaf) {
      const auto [along, radius] = pipe.place(setup, mesh.centre(leaf));
      if (std::abs(along - pipe.length / 2) > 0.25 * Pipe::kDiameter) return;
      const Vec found{velocity.at(leaf.index, 0), velocity.at(leaf.index, 1),
                      velocity.at(leaf.index, 2)};
      const Vec exact = pipe.speed * (shape(radius) * turn).imag() * pipe.axis;
      largest = worse_of(largest, norm(found - exact));
    });
    largest /= pipe.speed * std::abs(shape(0));
    fmt::print("phase {}: largest error {:.2g}%\n", phase, 100 * largest);
    EXPECT_LT(largest, 0.03);
    for (int step = 0; step < kPi / 3 / frequency / solver.units().time_step; ++step) solver.step();
  }
}

TEST(Ports, AnOutletSurvivesAFastStreamAndItsReturn) {
  const Pipe pipe(3, 500);
  const Case setup = pipe.setup(
      "t < 0.6 ? 1 : -0.5", {"domain.resolution=10", "time.ramp=3", "model.lattice_velocity=0.1"});
  Solver solver = started(setup, uniform_mesh(setup));
  for (const auto& [end, share] : {std::pair(0.59, -1.0), {2.0, 0.5}}) {
    while (solver.time() * setup.time_unit() < end) solver.step();
    EXPECT_NEAR(port_flow(solver, 1).flow_rate / pipe.flow_rate, share, 0.02);
    EXPECT_LT(velocity_errors(solver, [](const Vec&) { return Vec{}; }).largest,
              3 * std::abs(share) * pipe.speed);
  }
}

Case duct(const std::string& lattice, const std::string& inflow) {
  const bool flat = lattice == "D2Q9";
  const char* z = flat ? "" : ", 0.5";
  return box_case(lattice, "",
                  {"flow.reynolds=2", "time.end=1", "time.ramp=0.2", "domain.resolution=24",
                   "model.lattice_velocity=0.02",
                   fmt::format("body=[{{shape='box', center=[0.5, 0.5{0}], size=[0.75, 0.5{0}], "
                               "fluid_inside=true}}]",
                               z),
                   fmt::format("port=[{{type='inlet', near=[0, 0.5{0}], {1}}}, "
                               "{{type='outlet', near=[1, 0.5{0}]}}]",
                               z, inflow)});
}

/// In the cells next to the inlet.
double top_inlet_speed(const Solver& solver) {
  const Field velocity = evaluated(velocity_field(solver), solver.mesh().cells());
  return velocity.at(solver.mesh().leaf_at({0.13, 0.501, 0.501}).index);
}

// Shah and London give 2.096 for the peak over the mean in a square duct. The cell is half a cell
// off the axis both ways, which takes 1.2% off that.
TEST(Ports, TheDevelopedProfileFitsTheShapeOfTheOpening) {
  const Case square = duct("D3Q19", "flow_rate=0.25");
  EXPECT_NEAR(top_inlet_speed(finished(square, uniform_mesh(square))), 2.07, 0.03);
  const Case channel = duct("D2Q9", "flow_rate=0.5");
  EXPECT_NEAR(top_inlet_speed(finished(channel, uniform_mesh(channel))), 1.5 * 143 / 144, 0.015);
}

TEST(Inlets, APlugOrAVelocityBringsItsFlowRateIn) {
  for (const char* inflow : {"flow_rate=0.5, profile='plug'", "velocity=[1, 0]"}) {
    Case setup = duct("D2Q9", inflow);
    setup.time.end = 0.5;
    const Solver solver = finished(setup, uniform_mesh(setup));
    EXPECT_NEAR(port_flow(solver, 0).flow_rate, 0.5, 1e-9);
    EXPECT_NEAR(port_flow(solver, 1).flow_rate, -0.5, 0.005);
    EXPECT_NEAR(top_inlet_speed(solver), 1, 0.1);
  }
}

TEST(Ports, TwoPressuresDriveACreepingFlowThatDoesNotDependOnTheRelaxationTime) {
  for (const double relaxation_time : {0.65, 1.5}) {
    const Case setup = parse_case(
        R"toml(domain.resolution = 24
        flow = { length = 1, velocity = 1, reynolds = 0.2 }
        time.end = 0.2
        body = [{ shape = "box", center = [0, 0], size = [2, 1], rotate = 30, fluid_inside = true }]
        port = [{ type = "outlet", near = [-0.866, -0.5], pressure = 120 },
                { type = "outlet", near = [0.866, 0.5] }])toml",
        "channel",
        {fmt::format("model.lattice_velocity={}", (relaxation_time - 0.5) / 3 * 0.2 / 24)});
    // The flow rate is dp H^3 / (12 mu L). Half a cell at one end would change it by 1%.
    EXPECT_NEAR(port_flow(finished(setup, uniform_mesh(setup)), 0).flow_rate, 1, 0.015)
        << relaxation_time;
  }
}

// The inlet's flow rate is corrected only once in several of its steps.
TEST(Ports, AnInletOnAFineLevelIsStableAtAnyPlaceInItsCells) {
  for (const int levels : {3, 4}) {
    for (const double part_of_cell : {0.05, 0.25, 0.45, 0.65, 0.85}) {
      const double start = 0.25 + std::ldexp(part_of_cell / 8, 1 - levels);
      const Case setup =
          parse_case(fmt::format(R"toml(domain = {{ size = [4, 1.5], resolution = 8 }}
            flow = {{ length = 1, velocity = 1.5, viscosity = 0.01 }}
            time = {{ end = 20, ramp = 4 }}
            body = [{{ shape = "box", center = [{}, 0.75], size = [3.5, 1], fluid_inside = true }}]
            port = [{{ type = "inlet", near = [0.25, 0.75], flow_rate = 1 }},
                    {{ type = "outlet", near = [3.75, 0.75] }}])toml",
                                 start + 1.75),
                     "channel", {});
      const Solver solver =
          finished(setup, mesh_where(setup, levels, [](const Vec& point) { return point[0] < 1; }));
      EXPECT_NEAR(port_flow(solver, 1).flow_rate, -1, 0.01) << levels << ", " << part_of_cell;
    }
  }
}

TEST(Ports, AnOutletAlongTheGridIsStableInAViscousFlow) {
  for (const double angle : {0, 5, 45}) {
    for (const double relaxation_time : {1.5, 3.0}) {
      const Vec end{std::cos(angle * kPi / 180), std::sin(angle * kPi / 180)};
      const double velocity = (relaxation_time - 0.5) / 3 * 0.1 / 16;
      const Case setup = parse_case(
          fmt::format(R"toml(domain.resolution = 16
            flow = {{ length = 1, velocity = 1, reynolds = 0.1 }}
            model.lattice_velocity = {0}
            time = {{ end = {1}, ramp = {2} }}
            body = [{{ shape = "box", center = [0, 0], size = [2, 1], rotate = {3}, fluid_inside = true }}]
            port = [{{ type = "inlet", near = [-{4}, -{5}], flow_rate = 1 }},
                    {{ type = "outlet", near = [{4}, {5}] }}])toml",
                      velocity, 4000 * velocity / 16, 200 * velocity / 16, angle, end[0], end[1]),
          "channel", {});
      const Solver solver = finished(setup, uniform_mesh(setup));
      // The drop is 12 mu L Q / H^3. Half a cell at each end would change it by 3%.
      EXPECT_NEAR((port_flow(solver, 0).gauge_pressure - port_flow(solver, 1).gauge_pressure) / 240,
                  1, 0.04)
          << angle << " degrees, relaxation time " << relaxation_time;
    }
  }
}

}  // namespace
}  // namespace knmesh::test
