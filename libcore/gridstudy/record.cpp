#include "gridstudy/record.h"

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
                  std::is_same_v<Value, std::vector<double>>) {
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

void map_members(Members member, MeshRun& mesh) {
  member("plan", mesh.plan);
  member("cells", mesh.cells);
  member("effective_cells", mesh.effective_cells);
  member("seconds", mesh.seconds);
  member("stepping_seconds", mesh.stepping_seconds);
  member("flow_time", mesh.flow_time);
  member("peak_mach_number", mesh.peak_mach_number);
  member("settling", mesh.stationarity);
  member("scale", mesh.scale);
  member.if_stored("magnitude", mesh.magnitude);
  member.if_stored("slowest_time", mesh.slowest_time);
  member.if_stored("round_off", mesh.round_off);
  member("first_order_error", mesh.first_order_error);
  member.if_stored("wires", mesh.wires);
  member.if_stored("may_be_unstable", mesh.may_be_unstable);
  member("settled", mesh.settling);
  member("change", mesh.change);
  member("cut_short", mesh.is_cut_short);
  member("warnings", mesh.warnings);
}

void map_members(Members member, Trial& trial) {
  member.named("kind", trial.kind, kTrialNames);
  member("rung", trial.mesh);
  member("changes", trial.changes);
  member("seconds", trial.seconds);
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

void map_members(Members member, StudyRecord& record) {
  member("fingerprint", record.fingerprint);
  member("command", record.command);
  member("goal", record.goal);
  member("goal_owner", record.goal_owner);
  member("goal_title", record.goal_title);
  member("tolerance", record.tolerance);
  member("reference_velocity", record.reference_velocity);
  member.if_stored("formal_order", record.formal_order);
  member.if_stored("port_error", record.port_error);
  member("first_mesh_factor", record.first_mesh_factor);
  member("time_step_factor", record.time_step_factor);
  member("rungs", record.meshes);
  member.if_stored("family", record.family);
  member.if_stored("trials", record.trials);
  member("pending", record.pending);
  member("seconds", record.seconds);
  member("answer", record.answer);
  member("passed", record.passed);
  member("left_out", record.left_out);
  member("warnings", record.warnings);
}

bool is_consistent(const StudyRecord& record) {
  const auto is_mesh = [&](int number) {
    return number >= 0 && number < std::ssize(record.meshes);
  };
  const auto is_valid = [](const MeshPlan& plan) {
    return plan.base > 0 && plan.levels >= 1 && plan.levels <= kMostLevels &&
           plan.lattice_velocity > 0;
  };
  return (record.formal_order == 1 || record.formal_order == 2) &&
         (record.meshes.empty() || is_mesh(record.answer.mesh)) &&
         std::ranges::all_of(record.trials, is_mesh, &Trial::mesh) &&
         std::ranges::all_of(record.meshes, is_valid, &MeshRun::plan) &&
         (!record.pending || is_valid(*record.pending));
}

}  // namespace

MeshPlan first_of_family(const StudyRecord& record, const MeshPlan& plan) {
  const auto first = std::ranges::find_if(record.meshes, [&](const MeshRun& mesh) {
    return plan.family > 0 && mesh.plan.family == plan.family;
  });
  return first == record.meshes.end() ? plan : first->plan;
}

std::string json_text(const StudyRecord& record) {
  Json object;
  StudyRecord copy = record;
  map_members(Members(object, false), copy);
  return object.dump(1, ' ', false, Json::error_handler_t::replace) + '\n';
}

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

void write_with_record(const std::filesystem::path& run, const StudyRecord& record,
                       const std::filesystem::path& output) {
  AtomicFile copy(output);
  // `copy_file` would give the copy the run's permissions.
  if (!(std::ofstream(copy.temporary(), std::ios::binary)
        << std::ifstream(run, std::ios::binary).rdbuf() << std::flush))
    copy.fail();
  hdf5::File file =
      hdf5::File::amend(copy.temporary(), [&](const std::string& /*name*/) { copy.fail(); });
  file.remove(kStudyPath);
  file.write_texts(kStudyPath, {json_text(record)});
  file.close();
  copy.flush();
  file.verify(copy.temporary());
  copy.commit();
}

}  // namespace knmesh
