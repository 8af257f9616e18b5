#include "gridstudy/record_file.h"

#include <fstream>
#include <nlohmann/json.hpp>

#include "base/error.h"
#include "base/text.h"
#include "case/case.h"
#include "io/atomic_file.h"
#include "io/format.h"
#include "io/hdf5.h"

namespace knmesh {
namespace {

using Json = nlohmann::ordered_json;

/// Copies members to or from a JSON object, so that one list serves for writing and for reading.
class Members {
 public:
  Members(Json& object, bool reading) : object_(object), reading_(reading) {}

  template <typename Value>
  void operator()(const char* key, Value& value) {
    if constexpr (std::is_arithmetic_v<Value> || std::is_same_v<Value, std::string> ||
                  std::is_same_v<Value, std::vector<std::string>> ||
                  std::is_same_v<Value, std::vector<double>> ||
                  std::is_same_v<Value, std::vector<std::vector<double>>>) {
      if (reading_) value = object_.at(key).get<Value>();
      if (!reading_) object_[key] = value;
    } else if constexpr (std::ranges::range<Value>) {
      Json& array = reading_ ? object_.at(key) : object_[key] = Json::array();
      if (reading_) value.resize(array.size());
      for (std::size_t k = 0; k < value.size(); ++k)
        map_members(Members(array[k], reading_), value[k]);
    } else {
      map_members(Members(reading_ ? object_.at(key) : object_[key], reading_), value);
    }
  }

  template <typename Value>
  void operator()(const char* key, std::optional<Value>& value) {
    if (reading_ && object_.contains(key)) value.emplace();
    if (value) (*this)(key, *value);
  }

  /// For a key that a stored record may lack. The member then keeps its default.
  template <typename Value>
  void if_stored(const char* key, Value& value) {
    if (!reading_ || object_.contains(key)) (*this)(key, value);
  }

  template <typename Enum>
  void named(const char* key, Enum& value, std::span<const std::string_view> names) {
    std::string name(names[static_cast<std::size_t>(value)]);
    (*this)(key, name);
    value = static_cast<Enum>(choose(name, names, key));
  }

 private:
  Json& object_;
  bool reading_;
};

void map_members(Members member, MeshPlan& plan) {
  member("base", plan.base);
  member("levels", plan.levels);
  member("lattice_velocity", plan.lattice_velocity);
  member.if_stored("family", plan.family);
  member.if_stored("tunnel", plan.tunnel);
  member.if_stored("tunnel_effect", plan.tunnel_effect.value);
  member.if_stored("tunnel_error", plan.tunnel_effect.error);
}

void map_members(Members member, Stationarity& stationarity) {
  member.named("regime", stationarity.regime, kRegimeNames);
  member("value", stationarity.value);
  member("unfinished", stationarity.iterative_error);
  member("averaging", stationarity.averaging);
  member("period", stationarity.period);
  member("relaxation_time", stationarity.relaxation_time);
}

void map_members(Members member, Settling& settling) {
  member("time", settling.time);
  member("error", settling.error);
}

void map_members(Members member, Warning& warning) {
  member("code", warning.code);
  member("message", warning.message);
}

void map_members(Members member, GoalValue& value) {
  member("settling", value.stationarity);
  member("scale", value.scale);
  member.if_stored("magnitude", value.magnitude);
  member("settled", value.settling);
  member("change", value.change);
}

void map_members(Members member, MeshRun& mesh) {
  map_members(member, mesh.goal(0));
  member.if_stored("other_goals", mesh.other_goals);
  member("plan", mesh.plan);
  member("cells", mesh.cells);
  member("effective_cells", mesh.effective_cells);
  member("seconds", mesh.seconds);
  member("stepping_seconds", mesh.stepping_seconds);
  member("flow_time", mesh.flow_time);
  member("peak_mach_number", mesh.peak_mach_number);
  member.if_stored("slowest_time", mesh.slowest_time);
  member.if_stored("round_off", mesh.round_off);
  member("first_order_error", mesh.first_order_error);
  member.if_stored("wires", mesh.wires);
  member.if_stored("may_be_unstable", mesh.may_be_unstable);
  member("cut_short", mesh.is_cut_short);
  member("warnings", mesh.warnings);
}

void map_members(Members member, Trial& trial) {
  member.named("kind", trial.kind, kTrialNames);
  member("rung", trial.mesh);
  member("changes", trial.changes);
  member("seconds", trial.seconds);
  member.if_stored("other_changes", trial.other_changes);
}

void map_members(Members member, Answer& answer) {
  member("rung", answer.mesh);
  member("value", answer.value);
  member("discretisation", answer.discretisation);
  member("averaging", answer.averaging);
  member("unfinished", answer.iterative_error);
  member("compressibility", answer.compressibility);
  member.if_stored("domain", answer.domain);
  member.if_stored("has_error_bar", answer.has_error_bar);
  member.named("convergence", answer.convergence, kConvergenceNames);
  member("order", answer.order);
  member("extrapolated", answer.extrapolated);
}

void map_members(Members member, GoalUnits& units) {
  member("unit", units.unit);
  member("dimensional_name", units.dimensional_name);
  member("dimensional_factor", units.dimensional_factor);
  member("dimensional_unit", units.dimensional_unit);
  member("basis", units.basis);
}

void map_members(Members member, StudyGoal& goal) {
  member("goal", goal.goal);
  member("goal_owner", goal.goal_owner);
  member("goal_title", goal.goal_title);
  member.if_stored("units", goal.units);
  member.if_stored("is_component", goal.is_component);
  member("reference_velocity", goal.reference_velocity);
  member("answer", goal.answer);
}

void map_members(Members member, StudyRecord& record) {
  map_members(member, static_cast<StudyGoal&>(record));
  member.if_stored("other_goals", record.other_goals);
  member("fingerprint", record.fingerprint);
  member("command", record.command);
  member("tolerance", record.tolerance);
  member.if_stored("formal_order", record.formal_order);
  member.if_stored("port_error", record.port_error);
  member("first_mesh_factor", record.first_mesh_factor);
  member("time_step_factor", record.time_step_factor);
  member("rungs", record.meshes);
  member.if_stored("family", record.family);
  member.if_stored("trials", record.trials);
  member("pending", record.pending);
  member("seconds", record.seconds);
  member("passed", record.passed);
  member("left_out", record.left_out);
  member("warnings", record.warnings);
}

void map_members(Members member, FlowCondition& condition) {
  member("name", condition.name);
  member("value", condition.value);
}

void map_members(Members member, SweepPoint& point) {
  member("text", point.text);
  member("number", point.number);
  member("reynolds", point.reynolds);
  member("conditions", point.conditions);
  member("file", point.file);
  member("failure", point.failure);
  member("study", point.study);
}

void map_members(Members member, SweepRecord& record) {
  member("command", record.command);
  member("key", record.key);
  member("unit", record.unit);
  member("points", record.points);
  member("shown", record.shown);
}

template <typename Record>
std::string text_of_record(Record record) {
  Json object;
  map_members(Members(object, false), record);
  return object.dump(1, ' ', false, Json::error_handler_t::replace) + '\n';
}

bool is_consistent(const StudyRecord& record) {
  const std::size_t others = record.other_goals.size();
  const auto is_mesh = [&](int number) {
    return number >= 0 && number < std::ssize(record.meshes);
  };
  const auto is_valid = [](const MeshPlan& plan) {
    return plan.base > 0 && plan.levels >= 1 && plan.levels <= kMostLevels &&
           plan.lattice_velocity > 0;
  };
  return (record.formal_order == 1 || record.formal_order == 2) &&
         (record.meshes.empty() || is_mesh(record.answer.mesh)) &&
         std::ranges::all_of(record.other_goals,
                             [&](const StudyGoal& goal) {
                               return record.meshes.empty() || is_mesh(goal.answer.mesh);
                             }) &&
         std::ranges::all_of(record.trials,
                             [&](const Trial& trial) {
                               return is_mesh(trial.mesh) && trial.other_changes.size() == others;
                             }) &&
         std::ranges::all_of(
             record.meshes,
             [&](const MeshRun& mesh) { return mesh.other_goals.size() == others; }) &&
         std::ranges::all_of(record.meshes, is_valid, &MeshRun::plan) &&
         (!record.pending || is_valid(*record.pending));
}

}  // namespace

std::string json_text(const StudyRecord& record) { return text_of_record(record); }

std::string json_text(const SweepRecord& record) { return text_of_record(record); }

StudyRecord parse_study_record(const std::string& text, const std::string& origin) {
  StudyRecord record;
  try {
    Json object = Json::parse(text);
    map_members(Members(object, true), record);
    // A record without families planned its next mesh with settings that a checkpoint would refuse.
    // Its domain may differ too, so it goes on from a new pilot mesh.
    if (!object.contains("family")) {
      record.pending.reset();
      for (MeshRun& mesh : record.meshes) mesh.plan.tunnel = -1;
    }
  } catch (const std::exception& error) {
    throw InputError("the grid convergence record in {} is damaged: {}", origin, error.what());
  }
  if (!is_consistent(record))
    throw InputError("the grid convergence record in {} is damaged", origin);
  return record;
}

SweepRecord parse_sweep_record(const std::string& text, const std::string& origin) {
  SweepRecord record;
  try {
    Json object = Json::parse(text);
    map_members(Members(object, true), record);
  } catch (const std::exception& error) {
    throw InputError("the record of the sweep in {} is damaged: {}", origin, error.what());
  }
  const auto is_sound = [&](const SweepPoint& point) {
    return is_consistent(point.study) && point.study.meshes.empty() != point.failure.empty() &&
           (point.study.meshes.empty() ||
            point.study.other_goals.size() == record.points[record.shown].study.other_goals.size());
  };
  if (record.shown < 0 || record.shown >= std::ssize(record.points) ||
      !record.points[record.shown].failure.empty() || !std::ranges::all_of(record.points, is_sound))
    throw InputError("the record of the sweep in {} is damaged", origin);
  return record;
}

void write_with_record(const std::filesystem::path& run, const char* place, const std::string& text,
                       const std::filesystem::path& output) {
  AtomicFile copy(output);
  // `copy_file` would give the copy the run's permissions.
  if (!(std::ofstream(copy.temporary(), std::ios::binary)
        << std::ifstream(run, std::ios::binary).rdbuf() << std::flush))
    copy.fail();
  hdf5::File file =
      hdf5::File::amend(copy.temporary(), [&](const std::string& /*name*/) { copy.fail(); });
  file.remove(kSweepPath);
  file.remove(place);
  file.write_texts(place, {text});
  file.close();
  copy.flush();
  file.verify(copy.temporary());
  copy.commit();
}

}  // namespace knmesh
