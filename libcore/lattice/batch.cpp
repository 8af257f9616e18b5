#include "lattice/batch.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "lattice/batch.cpp"
#include <hwy/foreach_target.h>

#include "lattice/models-inl.h"

HWY_BEFORE_NAMESPACE();
namespace knmesh::HWY_NAMESPACE {

using Tag = hn::CappedTag<double, 8>;
using Doubles = hn::Vec<Tag>;

template <typename Set, typename Operator>
struct Batch {
  static constexpr int kD = Set::kDimension;
  static constexpr int kQ = Set::kSize;
  static constexpr auto kLanes = static_cast<Index>(hn::MaxLanes(Tag()));
  static constexpr int kStateSize = Operator::kStateSize;
  using Cells = typename Operator::Cells;

  static HWY_INLINE Cells load(const PopulationBatch& batch, Index i) {
    Cells f;
    KNMESH_UNROLL
    for (int q = 0; q < kQ; ++q) f.put(q, hn::LoadU(Tag(), &batch[q][i]));
    return f;
  }

  static void knudsen(const PopulationBatch& populations, Index count, Column& result) {
    for (Index i = 0; i < count; i += kLanes) {
      const Cells f = load(populations, i);
      hn::StoreU(knudsen_sensor<Set, Operator>(f, Operator::measure(f)), Tag(), &result[i]);
    }
  }

  static void populate(const FlowBatch& flow, const GradientBatch& gradient,
                       const Relaxation& relaxation, Index count, PopulationBatch& result) {
    for (Index i = 0; i < count; i += kLanes) {
      Moments<kD, Doubles> m;
      m.excess = hn::LoadU(Tag(), &flow.excess[i]);
      KNMESH_UNROLL
      for (int a = 0; a < kD; ++a) m.velocity[a] = hn::LoadU(Tag(), &flow.velocity[a][i]);
      KNMESH_UNROLL
      for (int k = 0; k < m.kStressSize; ++k) {
        const int a = m.kRow[k];
        const int b = m.kColumn[k];
        m.stress[k] =
            (hn::LoadU(Tag(), &gradient[a][b][i]) + hn::LoadU(Tag(), &gradient[b][a][i])) *
            constant<Doubles>(-kSoundSpeedSquared);
      }
      Cells f;
      Operator::assemble(with_scaled_stress(m, relaxation_time(constant<Doubles>(relaxation.time),
                                                               relaxation, m, 1)),
                         f);
      KNMESH_UNROLL
      for (int q = 0; q < kQ; ++q) hn::StoreU(f.get(q), Tag(), &result[q][i]);
    }
  }

  static void to_states(const PopulationBatch& populations, const CellRelaxation& cells,
                        double* rows) {
    for (Index i = 0; i < cells.count; i += kLanes) {
      const Cells f = load(populations, i);
      const auto m = Operator::measure(f);
      const Doubles time =
          relaxation_time(hn::LoadU(Tag(), &cells.viscous_times[i]), cells.relaxation, m);
      const auto state =
          Operator::encode(f, m,
                           Operator::rates(cells.relaxation, constant<Doubles>(1) / time,
                                           constant<Doubles>(1 / cells.time_step), m));
      for (int k = 0; k < kStateSize; ++k) {
        std::array<double, kLanes> lanes{};
        hn::StoreU(state[k], Tag(), lanes.data());
        for (Index lane = 0; lane < std::min(kLanes, cells.count - i); ++lane)
          rows[(i + lane) * kStateSize + k] = lanes[lane];
      }
    }
  }

  static void from_states(const double* rows, const CellRelaxation& cells,
                          PopulationBatch& result) {
    for (Index i = 0; i < cells.count; i += kLanes) {
      typename Operator::State state;
      for (int k = 0; k < kStateSize; ++k) {
        std::array<double, kLanes> lanes{};
        for (Index lane = 0; lane < std::min(kLanes, cells.count - i); ++lane)
          lanes[lane] = rows[(i + lane) * kStateSize + k];
        state[k] = hn::LoadU(Tag(), lanes.data());
      }
      const Doubles time =
          relaxation_time(hn::LoadU(Tag(), &cells.viscous_times[i]), cells.relaxation,
                          Operator::decode(state), cells.time_step);
      Cells f;
      Operator::emit(state, Operator::times(cells.relaxation, time, 0, cells.time_step, state), f);
      KNMESH_UNROLL
      for (int q = 0; q < kQ; ++q) hn::StoreU(f.get(q), Tag(), &result[q][i]);
    }
  }

  static BatchKernels get() { return {knudsen, populate, kStateSize, to_states, from_states}; }
};

BatchKernels select_batch_kernels(const Model& model) { return select_for<Batch, Doubles>(model); }

}  // namespace knmesh::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace knmesh {

HWY_EXPORT(select_batch_kernels);

PopulationBatch& scratch_populations() {
  thread_local PopulationBatch batch{};
  return batch;
}

BatchKernels batch_kernels(const Model& model) {
  return HWY_DYNAMIC_DISPATCH(select_batch_kernels)(model);
}

}  // namespace knmesh
#endif
