#include "support/runs.h"

#include <gtest/gtest.h>

#include "io/reader.h"
#include "support/flows.h"

namespace knmesh::test {
namespace {

std::vector<double> populations_in(const std::filesystem::path& path) {
  const hdf5::File file =
      hdf5::File::open(path, [](const std::string& name) { throw std::runtime_error(name); });
  const hdf5::Table table = file.open_table("/run/populations");
  std::vector<double> values(table.rows * table.columns);
  file.read_rows(table, 0, table.rows, values.data());
  return values;
}

}  // namespace

const char* const kChannel = R"(
domain = { size = [6, 3, 2.5], resolution = 4 }
flow = { length = 1, velocity = 1, reynolds = 60, force = [0, "0.05*t", 0] }
initial.velocity = [1, 0, 0]
model = { smagorinsky = 0.1, lattice_velocity = 0.08 }
time = { end = 1.1, average_from = 0.5, average = 0.3, steady = 1e-9, sample_interval = 0.1 }
mesh = { base = 4, levels = 3, budget = 14000, wall_buffer = 0, margin = 1 }
body = [{ shape = "sphere", center = [2, 1.4, 1.2], radius = 0.6 }]
probe = [{ name = "wake", point = [3, 1.5, 1.25] }]
[boundary]
x_min = { type = "inlet", velocity = [1, 0, 0], method = "regularised" }
x_max = { type = "outlet", method = "zero-gradient" }
y_min = { type = "slip" }
y_max = { velocity = [1, 0, 0.1] }
z_min = { type = "periodic" }
z_max = { type = "periodic" }
)";

const char* const kTurbulent = R"toml(
domain = { size = [6, 3, 2.5], resolution = 4 }
flow = { length = 1, velocity = 1, reynolds = 1e5 }
initial.velocity = [1, 0, 0]
model = { turbulence = "les", lattice_velocity = 0.08 }
time = { end = 1.1, average_from = 0.5, average = 0.3, sample_interval = 0.1 }
mesh = { base = 4, levels = 3, budget = 14000, wall_buffer = 0, margin = 1 }
body = [{ shape = "sphere", center = [2, 1.4, 1.2], radius = 0.6, spin = [0, 0, "t"] }]
[boundary]
x_min = { type = "inlet", velocity = [1, 0, 0], turbulence_intensity = 0.05, turbulence_length = 0.5 }
x_max = { type = "outlet" }
y_max = { velocity = ["0.3 * t", 0, 0.1] }
z_min = { type = "periodic" }
z_max = { type = "periodic" }
)toml";

const char* const kCavity = R"(
domain = { size = [1, 1], resolution = 32 }
flow = { length = 1, velocity = 1, reynolds = 200 }
boundary.y_max.velocity = [1, 0]
model = { precision = "double", collision = "bgk", lattice_velocity = 0.1 }
time = { end = 1.5, average_from = 0.2, steady = 1e-9 }
mesh = { base = 16, levels = 3, budget = 1800, wall_buffer = 0 }
adapt.interval = 7
body = [{ shape = "cylinder", center = [0.5, 0.3], radius = 0.1 }]
)";

const char* const kVessel = R"toml(
domain = { size = [4, 3, 2], resolution = 8 }
flow = { length = 1, velocity = 1, reynolds = 20, density = 1000 }
model.lattice_velocity = 0.08
time = { end = 1.5, ramp = 0.5, average_from = 0.5, average = 0.3, sample_interval = 0.1 }
mesh = { base = 6, levels = 2, budget = 5000, wall_buffer = 0, margin = 1 }
body = [
  { shape = "cylinder", radius = 0.7, length = 2.6, center = [2, 1.5, 1], rotate = [0, 82, 25], fluid_inside = true },
  { shape = "sphere", radius = 0.3, center = [2, 1.5, 1], spin = [0, 0, "1 + t"] }]
port = [
  { type = "inlet", near = [0, 0.5, 0.8], flow_rate = "0.3 + sin(4 * t)" },
  { type = "outlet", near = [4, 2.5, 1.2], pressure = 101325 }]
)toml";

const char* const kBlast = R"toml(
domain = { size = [1.5, 1], resolution = 20 }
flow = { length = 1, velocity = 1, viscosity = 0.001 }
model.lattice = "D2Q49"
initial = { pressure = "1 + 1.5 * exp(-20 * ((x - 0.9)^2 + (y - 0.6)^2))", density = "1 + 0.3 * x" }
boundary = { y_min = "slip", x_max = "outlet", y_max = "outlet" }
time = { end = 0.9, average = 0.2, average_from = 0.1 }
probe = [{ point = [0.3, 0.3] }]
)toml";

const char* const kDrop = R"toml(
domain = { size = [1, 1], resolution = 30 }
flow = { length = 1, velocity = 1, reynolds = 9, force = [0, -2] }
model.shan_chen = -4.8
initial.density = "(x - 0.4)^2 + (y - 0.4)^2 < 0.3^2 ? 1.7 : 0.2"
boundary = { x_min = "slip" }
time = { end = 0.5, average = 0, steady = 1e-9 }
)toml";

std::string on(int ranks) {
  if (ranks == 1) return "";
  if (std::string_view(KNMESH_MPIEXEC).empty()) {
    [] { GTEST_SKIP() << "this build has no MPI, so the test runs on one rank"; }();
    return "";
  }
  return fmt::format("timeout 120 {} -n {} ", KNMESH_MPIEXEC, ranks);
}

void expect_same_run(const std::filesystem::path& one, const std::filesystem::path& other) {
  SCOPED_TRACE(other.filename());
  const Reader a(one);
  const Reader b(other);
  ASSERT_TRUE(a.mesh().splits() == b.mesh().splits());
  EXPECT_EQ(largest_difference(populations_in(one), populations_in(other)), 0);
  ASSERT_EQ(a.field_names(), b.field_names());
  for (const std::string& name : a.field_names())
    EXPECT_EQ(largest_difference(a.field(name).values, b.field(name).values), 0) << name;
  EXPECT_EQ(a.records().forces, b.records().forces);
  EXPECT_EQ(a.records().torques, b.records().torques);
  EXPECT_EQ(a.records().ports, b.records().ports);
  EXPECT_EQ(a.records().probes, b.records().probes);
  EXPECT_EQ(a.summary().mass_drift, b.summary().mass_drift);
  EXPECT_EQ(a.summary().change, b.summary().change);
  EXPECT_EQ(a.frame_times(), b.frame_times());
}

}  // namespace knmesh::test
