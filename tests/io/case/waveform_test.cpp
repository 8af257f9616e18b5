// Waveforms from tables, and the period of a drive.

#include "io/case/waveform_file.h"

#include <gtest/gtest.h>

#include "settings/run_length.h"
#include "support/flows.h"
#include "support/workspace.h"

namespace knmesh::test {
namespace {

constexpr const char* kTube = R"(
  domain.resolution = 8
  flow = { length = 0.01, velocity = 0.1, viscosity = 1e-5, density = 1000 }
  body = [{ shape = "box", center = [0.02, 0], size = [0.04, 0.01], fluid_inside = true }]
  port = [{ name = "in", type = "inlet", near = [0, 0], flow_rate = 1e-3 },
          { name = "out", type = "outlet", near = [0.04, 0] }])";

/// The tube, with a file that the keys of its inflow may name.
Case with_file(const std::string& text, const std::string& keys = "", Overrides overrides = {},
               const std::string& name = "q.csv") {
  const Workspace work;
  work.write(name, text);
  overrides.insert(overrides.begin(), fmt::format("port.in.flow_rate={{file='{}'{}}}", name, keys));
  return parse_case(kTube, work.path("case.toml").string(), overrides);
}

TEST(Waveform, EveryWayToSaveATableGivesTheSameRows) {
  for (const char* text :
       {"0,1\n0.25,3.5\n0.5,-1\n", "0 1\n 0.25\t3.5\n\n0.5   -1  # last\n",
        "0.5,-1\n0.25,3.5\n0,1\n", "Patient 7, 2 scans\n\nTime;Flow\n0;1\n0,25;3,5\n;\n0,5;−1\n",
        "flow,time\n1,0\n3.5,0.25\n-1,0.5\n", ",t,Q\n0,0,1\n1,0.25,3.5\n2,0.5,-1\n",
        "\"t\",\"q\"\n\"0\",\"1\"\n\"0,25\",\"3,5\"\n\"0,5\",\"-1\"\nend\n",
        "3 16\n0.0 1.0\n2.5E-01 3.5\n0.5 -1.0\n"}) {
    SCOPED_TRACE(text);
    const WaveformTable table = parse_waveform(text, "q", Quantity::kFlowRate);
    EXPECT_EQ(table.times, (std::vector{0.0, 0.25, 0.5}));
    EXPECT_EQ(table.values, (std::vector{1.0, 3.5, -1.0}));
  }
}

TEST(Waveform, UnitsAreFoundInAnyFormOfHeader) {
  for (const char* text :
       {"Time (ms),Flow (L/min)\n0,1\n1,2\n", "t/ms;Q in L/min\n0;1\n1;2\n",
        "time\tflow\nms\tL/min\n0\t1\n1\t2\n", "# Time [ms] Flow rate [L/min]\n0 1\n1 2\n",
        "time_ms,flow_L_min\n0,1\n1,2\n", "t (ms),q (L/min),note\n0,1\n1,2,peak\n",
        "t (ms),q (L/min),note\n0,1,a\n1,2,b\n"}) {
    SCOPED_TRACE(text);
    const WaveformTable table = parse_waveform(text, "q", Quantity::kFlowRate);
    EXPECT_EQ(table.time_unit, "ms");
    EXPECT_EQ(table.unit, "L/min");
  }
}

TEST(Waveform, ItFollowsASampledSineAndRepeatsWhetherOrNotTheLastRowIsTheFirst) {
  const auto exact = [](double time) { return 1e-4 * (2 + std::sin(2 * kPi * time / 0.8 + 0.3)); };
  for (const int rows : {40, 41}) {
    std::string text = "t (ms),pressure,q (cm2/s)\n";
    for (int k = 0; k < rows; ++k) text += fmt::format("{},7,{}\n", 20 * k, 1e4 * exact(0.02 * k));
    // A stored case needs no file.
    const Case setup = with_overrides(with_file(text, ",column='Q'", {"units=SI"}), {});
    EXPECT_EQ(setup.period, 0.8);
    EXPECT_TRUE(is_cyclic(setup));
    for (int k = 0; k < 200; ++k)
      EXPECT_NEAR(setup.ports[0].inflow(0.0137 * k), exact(0.0137 * k), 2e-7);
  }
}

TEST(Waveform, AFlatDiastoleStaysFlatAndSimVascularsInflowEnters) {
  const Case setup = with_file("0 0\n0.1 -8\n0.2 -9\n0.3 0\n0.4 0\n0.5 0\n0.6 0\n0.7 0\n",
                               ",unit='cm2/s'", {"flow.speed=0.2"}, "in.flow");
  EXPECT_NEAR(setup.ports[0].inflow(0.1), 2 * 8e-4, 1e-12);
  for (const double time : {0.33, 0.45, 0.66}) EXPECT_NEAR(setup.ports[0].inflow(time), 0, 1e-12);
}

TEST(Waveform, AnUnclearTableGetsAMessageThatNamesTheCause) {
  const std::string rows = "0,1\n1,2\n2,3\n3,1\n";
  for (const auto& [text, keys, cause] : std::vector<std::array<std::string, 3>>{
           {"time,flow\n", "", "no row with a time and a value"},
           {"0,1\n1,2\n", "", "needs at least 4"},
           {"0,1\n1,\n2,3\n3,1\n", "", "q.csv:2: the value ''"},
           {"0,1\n1,#N/A\n2,3\n3,1\n", "", "spreadsheet error"},
           {"0,x\n1,2\n2,3\n3,1\n4,2\n", "", "q.csv:1: the value 'x'"},
           {"0,1\n2,2\n1,3\n3,1\n", "", "must increase, but 1 follows 2"},
           {"0,0,1,5\n0,5,2,5\n", "", "decimal commas"},
           {"t,a,b\n0,1,2\n", ",column='c'", "the columns 't', 'a', 'b'"},
           {"0,0\n1,1\n2,2\n3,3\n4,4\n", "", "not one whole cycle"},
           {rows, ",period=2", "the times span 3"},
           {rows, ",unit='Pa'", "not a flow rate"},
           {"t,q (cm2/s)\n" + rows, ",unit='mm2/s'", "header"},
           {"t (ms),q\n" + rows, "", "a case without units"},
           {"t (frames),q\n" + rows, ",unit='cm2/s'", "frames"}}) {
    SCOPED_TRACE(text);
    expect_holds(input_error([&] { with_file(text, keys); }), cause);
  }
}

TEST(Waveform, AFormulaHasAPeriodOnlyIfItRepeatsFromTheStart) {
  for (const auto& [formula, period] :
       std::vector<std::pair<std::string, double>>{{"1 + sin(2*pi*t/0.8) * cos(0.3)", 0.8},
                                                   {"sin(2*pi*t) + cos(3*pi*t)", 2},
                                                   {"sin(pi*t)^2", 1},
                                                   {"sin(4*t) > 0 ? sin(4*t) : 0", kPi / 2},
                                                   {"t/3 - rint(t/3)", 3},
                                                   {"min(t, 1) * sin(2*pi*t)", 0},
                                                   {"sin(t) + sin(sqrt(2)*t)", 0},
                                                   {"sin(t^2)", 0}}) {
    SCOPED_TRACE(formula);
    const Case setup = parse_case(kTube, "a", {"port.in.flow_rate=1e-3*(" + formula + ")"});
    EXPECT_NEAR(setup.period, period, 1e-8);
    EXPECT_EQ(is_cyclic(setup), period > 0);
    EXPECT_FALSE(is_cyclic(with_overrides(setup, {"time.end=3"})));
  }
}

}  // namespace
}  // namespace knmesh::test
