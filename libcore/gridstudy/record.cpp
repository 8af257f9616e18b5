#include "gridstudy/record.h"

#include <algorithm>

namespace knmesh {

std::vector<StudyRecord> by_goal(const StudyRecord& record) {
  std::vector<StudyRecord> records(1 + record.other_goals.size(), record);
  for (std::size_t k = 0; k < records.size(); ++k) {
    StudyRecord& own = records[k];
    if (k > 0) static_cast<StudyGoal&>(own) = record.other_goals[k - 1];
    own.other_goals.clear();
    for (MeshRun& mesh : own.meshes) {
      mesh.goal(0) = GoalValue(mesh.goal(k));
      mesh.other_goals.clear();
    }
    for (Trial& trial : own.trials) {
      if (k > 0) trial.changes = trial.other_changes[k - 1];
      trial.other_changes.clear();
    }
  }
  return records;
}

MeshPlan first_of_family(const StudyRecord& record, const MeshPlan& plan) {
  const auto first = std::ranges::find_if(record.meshes, [&](const MeshRun& mesh) {
    return plan.family > 0 && mesh.plan.family == plan.family;
  });
  return first == record.meshes.end() ? plan : first->plan;
}

}  // namespace knmesh
