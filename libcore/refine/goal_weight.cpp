#include "refine/goal_weight.h"

#include <algorithm>

#include "base/parallel.h"
#include "case/body_sizes.h"
#include "case/drive.h"

namespace knmesh {
namespace {

/// The length, in body widths, within which the vortices that set the base pressure form.
constexpr double kNearWake = 1.5;
/// The distance, in body widths, at which the weight is one half.
constexpr double kHalfWeightDistance = 1;
/// If there are more bodies than this, they are treated as one.
constexpr std::size_t kMostNearFields = 32;

struct NearField {
  Bounds box;
  double width;
};

std::vector<NearField> near_fields(const Case& setup) {
  const Vec stream = has_stream(setup) ? stream_direction(setup) : Vec{};
  const std::array<bool, 3> periodic = setup.domain().periodic;
  std::vector<NearField> fields;
  for (const Body& body : setup.bodies) {
    if (body.solid.fluid_inside()) continue;
    NearField field{bounds_in_domain(setup, body), flow_scale(setup, body)};
    field.box.add(field.box.moved(kNearWake * field.width * stream));
    // A wake that leaves by a periodic face comes back to the body.
    for (int axis = 0; axis < setup.dimension; ++axis) {
      if (!periodic[axis] || stream[axis] == 0) continue;
      field.box.low[axis] = 0;
      field.box.high[axis] = setup.size[axis];
    }
    fields.push_back(field);
  }
  if (fields.size() <= kMostNearFields) return fields;
  NearField all = fields[0];
  for (const NearField& field : fields) {
    all.box.add(field.box);
    all.width = std::max(all.width, field.width);
  }
  return {all};
}

bool is_in_sponge(const Case& setup, const Vec& point) {
  for (int face = 0; face < 2 * setup.dimension; ++face) {
    if (norm(setup.on_face(point, face) - point) < setup.faces[face].sponge) return true;
  }
  return false;
}

}  // namespace

MeshGoal mesh_goal(const Case& setup) {
  const MeshSettings& mesh = setup.mesh;
  if (mesh.goal) return *mesh.goal;
  if (!mesh.budget || mesh.scale || mesh.sensor >= Sensor::kWallDistance) return MeshGoal::kNone;
  return has_body_in_stream(setup) ? MeshGoal::kForces : MeshGoal::kFlow;
}

Field weighted_for_goal(Field sensor, const Case& setup, const Leaves& leaves, MeshGoal goal) {
  if (goal == MeshGoal::kNone) return sensor;
  const std::vector<NearField> fields =
      goal == MeshGoal::kForces ? near_fields(setup) : std::vector<NearField>();
  parallel_chunks(leaves.cells(), [&](Index begin, Index end) {
    leaves.for_each_leaf(begin, end, [&](const Leaves::Leaf& leaf) {
      const Vec point = leaves.centre(leaf);
      double squared = fields.empty() ? 0 : kInfinity;
      for (const auto& [box, width] : fields)
        squared =
            std::min(squared, box.squared_distance(point) / square(kHalfWeightDistance * width));
      sensor.values[leaf.index] *= is_in_sponge(setup, point) ? 0 : 1 / (1 + squared);
    });
  });
  return sensor;
}

double typical_value(const Field& sensor, const Leaves& leaves, int power) {
  double weights = 0;
  double total = 0;
  leaves.for_each_level(0, leaves.cells(), [&](int level, Index begin, Index end) {
    for (Index leaf = begin; leaf < end; ++leaf) {
      double weight = leaves.relative_volume(level);
      for (int k = 0; k < power; ++k) weight *= sensor.at(leaf);
      weights += weight;
      total += weight * sensor.at(leaf);
    }
  });
  return weights > 0 ? total / weights : 0;
}

double modelled_error(const Field& sensor, const Leaves& sensed, const Mesh& mesh) {
  double weights = 0;
  double total = 0;
  sensed.for_each_leaf(0, sensed.cells(), [&](const Leaves::Leaf& leaf) {
    const Mesh::Leaf found = mesh.leaf_at(sensed.centre(leaf));
    if (found.index == kAbsent) return;
    const double weight =
        sensed.relative_volume(leaf.level) * square(sensor.at(leaf.index)) * sensor.at(leaf.index);
    weights += weight;
    total += weight * square(mesh.grid(found.level).spacing);
  });
  return weights > 0 ? total / weights : square(mesh.grid(mesh.levels() - 1).spacing);
}

}  // namespace knmesh
