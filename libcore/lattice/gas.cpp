// An ideal gas on D2Q49, with BGK towards the numerical equilibrium. A second set of populations,
// g, carries the energy of the molecules' inner degrees of freedom, which frees the ratio of
// specific heats from its 2D value of 2.

#include "lattice/fluid.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "lattice/gas.cpp"
#include <hwy/foreach_target.h>

#include "lattice/columns-inl.h"
#include "lattice/gas_equilibrium-inl.h"

HWY_BEFORE_NAMESPACE();
namespace knmesh::HWY_NAMESPACE {

class Gas : Columns {
  using Equilibrium = GasEquilibrium<V>;
  static constexpr int kQ = D2Q49::kSize;

 public:
  static Index collide(const FluidRow& row, PopulationBatch& f, Column* knudsen) {
    for (Index i = 0; i < row.count; i += kLanes) {
      const State state = state_of(row, f, i);
      Equilibrium::Values rest;
      if (const Index failed = find_equilibrium(row, i, state, rest); failed < row.count)
        return failed;
      V sensor = constant<V>(0);
      for (int q = 0; q < kQ; ++q) sensor += hn::Abs(load(f[q], i) - rest[q]) / rest[q];
      sensor *= constant<V>(1.0 / kQ);
      if (knudsen != nullptr) store(sensor, *knudsen, i);

      const V rate = constant<V>(1) / relaxation_time(row, state, sensor);
      const V inner = inner_energy(row, state);
      for (int q = 0; q < kQ; ++q) {
        const V moving = load(f[q], i);
        const V carried = load(f[kQ + q], i);
        store(hn::MulAdd(rate, rest[q] - moving, moving), f[q], i);
        store(hn::MulAdd(rate, hn::MulSub(inner, rest[q], carried), carried), f[kQ + q], i);
      }
    }
    return row.count;
  }

  static void measure(const FluidRow& row, const PopulationBatch& f, FlowBatch& flow) {
    for (Index i = 0; i < row.count; i += kLanes) {
      const State state = state_of(row, f, i);
      store(state.density - constant<V>(1), flow.excess, i);
      store(state.density * state.temperature * constant<V>(1 / kSoundSpeedSquared), flow.pressure,
            i);
      store(state.ux, flow.velocity[0], i);
      store(state.uy, flow.velocity[1], i);
      store(constant<V>(0), flow.velocity[2], i);
    }
  }

  static Index populate(const FluidRow& row, const FlowBatch& flow, PopulationBatch& f) {
    for (Index i = 0; i < row.count; i += kLanes) {
      const V density = load(flow.excess, i) + constant<V>(1);
      const State state{density, load(flow.velocity[0], i), load(flow.velocity[1], i),
                        load(flow.pressure, i) * constant<V>(kSoundSpeedSquared) / density};
      Equilibrium::Values rest;
      if (const Index failed = find_equilibrium(row, i, state, rest); failed < row.count)
        return failed;
      for (int q = 0; q < kQ; ++q) {
        store(rest[q], f[q], i);
        store(inner_energy(row, state) * rest[q], f[kQ + q], i);
      }
    }
    return row.count;
  }

 private:
  struct State {
    V density;
    V ux;
    V uy;
    /// The pressure over the density.
    V temperature;
  };

  /// g over f in equilibrium: twice the energy of a unit mass that is not in its 2D motion.
  static HWY_INLINE V inner_energy(const FluidRow& row, const State& state) {
    return constant<V>(2 / (row.model.gamma - 1) - 2) * state.temperature;
  }

  static HWY_INLINE State state_of(const FluidRow& row, const PopulationBatch& f, Index i) {
    V density = constant<V>(0);
    V x = density;
    V y = density;
    V twice_energy = density;
    for (int q = 0; q < kQ; ++q) {
      const Cell& c = D2Q49::kVelocities[q];
      const V value = load(f[q], i);
      density += value;
      x = hn::MulAdd(constant<V>(c[0]), value, x);
      y = hn::MulAdd(constant<V>(c[1]), value, y);
      twice_energy += hn::MulAdd(constant<V>(c[0] * c[0] + c[1] * c[1]), value, load(f[kQ + q], i));
    }
    const V ux = x / density;
    const V uy = y / density;
    return {density, ux, uy,
            (twice_energy / density - hn::MulAdd(ux, ux, uy * uy)) *
                constant<V>((row.model.gamma - 1) / 2)};
  }

  /// Returns the first cell that has none, or the row's count.
  static HWY_INLINE Index find_equilibrium(const FluidRow& row, Index i, const State& state,
                                           Equilibrium::Values& rest) {
    const auto cells = hn::FirstN(Tag(), row.count - i);
    const auto sound = hn::And(state.density > constant<V>(0), state.temperature > constant<V>(0));
    const auto failed = hn::Or(
        hn::AndNot(sound, cells),
        Equilibrium::solve(state.ux, state.uy, state.temperature, hn::And(sound, cells), rest));
    if (!hn::AllFalse(Tag(), failed)) return i + hn::FindFirstTrue(Tag(), failed);
    for (V& value : rest) value *= state.density;
    return row.count;
  }

  /// The Knudsen sensor adds viscosity where the gas is far from equilibrium, as in a shock.
  static HWY_INLINE V relaxation_time(const FluidRow& row, const State& state, V sensor) {
    const V time = constant<V>(0.5) + constant<V>(row.viscosity) / state.temperature;
    V raised = hn::Max(time, constant<V>(1));
    raised = hn::IfThenElse(sensor < constant<V>(1), constant<V>(1.35) * time, raised);
    raised = hn::IfThenElse(sensor < constant<V>(0.1), constant<V>(1.05) * time, raised);
    return hn::IfThenElse(sensor < constant<V>(0.01), time, raised);
  }
};

FluidKernels select_gas() { return {Gas::collide, Gas::measure, Gas::populate, nullptr}; }

}  // namespace knmesh::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace knmesh {

HWY_EXPORT(select_gas);

FluidKernels gas_kernels() { return HWY_DYNAMIC_DISPATCH(select_gas)(); }

}  // namespace knmesh
#endif
