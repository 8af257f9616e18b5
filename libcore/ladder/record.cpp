#include "ladder/record.h"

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

/// Moves members to a JSON object or from one, so that each record lists them only once.
class Members {
 public:
  Members(Json& object, bool reading) : object_(object), reading_(reading) {}

  template <typename Value>
  void operator()(const char* key, Value& value) {
    if constexpr (std::is_arithmetic_v<Value> || std::is_same_v<Value, std::string>) {
      if (reading_) value = object_.at(key).get<Value>();
      if (!reading_) object_[key] = value;
    } else {
      Members inner(reading_ ? object_.at(key) : object_[key], reading_);
      list(inner, value);
    }
  }

  template <typename Value>
  void operator()(const char* key, std::optional<Value>& value) {
    if (reading_ && object_.contains(key)) value.emplace();
    if (value) (*this)(key, *value);
  }

  void operator()(const char* key, std::vector<std::string>& texts) {
    if (reading_) texts = object_.at(key).get<std::vector<std::string>>();
    if (!reading_) object_[key] = texts;
  }

  template <typename Item>
  void operator()(const char* key, std::vector<Item>& items, const Item& blank) {
    Json& array = reading_ ? object_.at(key) : object_[key] = Json::array();
    if (reading_) items.assign(array.size(), blank);
    for (std::size_t k = 0; k < items.size(); ++k) {
      Members inner(array[k], reading_);
      list(inner, items[k]);
    }
  }

  template <typename Enum>
  void named(const char* key, Enum& value, std::span<const std::string_view> names) {
    std::string name(names[static_cast<std::size_t>(value)]);
    (*this)(key, name);
    value = static_cast<Enum>(choose(name, names, key));
  }

 private:
  static void list(Members& member, RungPlan& plan);
  static void list(Members& member, Settling& settling);
  static void list(Members& member, Warning& warning);
  static void list(Members& member, Rung& rung);
  static void list(Members& member, MachTrial& trial);
  static void list(Members& member, Answer& answer);

  Json& object_;
  bool reading_;
};

Warning blank_warning() { return {WarningCode::kToleranceMissed, ""}; }

void Members::list(Members& member, RungPlan& plan) {
  member("base", plan.base);
  member("levels", plan.levels);
  member("lattice_velocity", plan.lattice_velocity);
}

void Members::list(Members& member, Settling& settling) {
  member.named("regime", settling.regime, kRegimeNames);
  member("value", settling.value);
  member("unfinished", settling.unfinished);
  member("averaging", settling.averaging);
  member("period", settling.period);
  member("relaxation_time", settling.relaxation_time);
}

void Members::list(Members& member, Warning& warning) {
  member.named("code", warning.code, kWarningCodeNames);
  member("message", warning.message);
}

void Members::list(Members& member, Rung& rung) {
  member("plan", rung.plan);
  member("cells", rung.cells);
  member("effective_cells", rung.effective_cells);
  member("seconds", rung.seconds);
  member("stepping_seconds", rung.stepping_seconds);
  member("flow_time", rung.flow_time);
  member("peak_mach_number", rung.peak_mach_number);
  member("settling", rung.settling);
  member("scale", rung.scale);
  member("change", rung.change);
  member("cut_short", rung.is_cut_short);
  member("warnings", rung.warnings, blank_warning());
}

void Members::list(Members& member, MachTrial& trial) {
  member("rung", trial.rung);
  member("lattice_velocity", trial.lattice_velocity);
  member("slope", trial.slope);
  member("seconds", trial.seconds);
}

void Members::list(Members& member, Answer& answer) {
  member("rung", answer.rung);
  member("value", answer.value);
  member("discretisation", answer.discretisation);
  member("averaging", answer.averaging);
  member("unfinished", answer.unfinished);
  member("compressibility", answer.compressibility);
  member.named("convergence", answer.convergence, kConvergenceNames);
  member("order", answer.order);
  member("extrapolated", answer.extrapolated);
}

void list_record(Members member, LadderRecord& record) {
  member("fingerprint", record.fingerprint);
  member("command", record.command);
  member("goal", record.goal);
  member("goal_owner", record.goal_owner);
  member("goal_title", record.goal_title);
  member("tolerance", record.tolerance);
  member("first_mesh_factor", record.first_mesh_factor);
  member("time_step_factor", record.time_step_factor);
  member("rungs", record.rungs, Rung());
  member("mach_trials", record.mach_trials, MachTrial());
  member("pending", record.pending);
  member("seconds", record.seconds);
  member("answer", record.answer);
  member("passed", record.passed);
  member("left_out", record.left_out);
  member("warnings", record.warnings, blank_warning());
}

bool makes_sense(const LadderRecord& record) {
  const auto is_rung = [&](int number) { return number >= 0 && number < std::ssize(record.rungs); };
  const auto is_sound = [](const RungPlan& plan) {
    return plan.base > 0 && plan.levels >= 1 && plan.levels <= kMostLevels &&
           plan.lattice_velocity > 0;
  };
  return (record.rungs.empty() || is_rung(record.answer.rung)) &&
         std::ranges::all_of(record.mach_trials, is_rung, &MachTrial::rung) &&
         std::ranges::all_of(record.rungs, is_sound, &Rung::plan) &&
         (!record.pending || is_sound(*record.pending));
}

}  // namespace

std::string json_text(const LadderRecord& record) {
  Json object;
  LadderRecord copy = record;
  list_record({object, false}, copy);
  return object.dump(1, ' ', false, Json::error_handler_t::replace) + '\n';
}

LadderRecord parse_ladder_record(const std::string& text, const std::string& origin) {
  LadderRecord record;
  try {
    Json object = Json::parse(text);
    list_record({object, true}, record);
  } catch (const std::exception& error) {
    throw InputError("the grid convergence record in {} is damaged: {}", origin, error.what());
  }
  if (!makes_sense(record))
    throw InputError("the grid convergence record in {} is damaged", origin);
  return record;
}

void write_with_record(const std::filesystem::path& run, const LadderRecord& record,
                       const std::filesystem::path& output) {
  AtomicFile copy(output);
  std::error_code error;
  std::filesystem::copy_file(run, copy.temporary(),
                             std::filesystem::copy_options::overwrite_existing, error);
  if (error) throw RunError("cannot write {}: {}", output.string(), error.message());
  hdf5::File file =
      hdf5::File::amend(copy.temporary(), [&](const std::string& /*name*/) { copy.fail(); });
  file.remove(kLadderPath);
  file.write_texts(kLadderPath, {json_text(record)});
  file.close();
  copy.flush();
  file.verify(copy.temporary());
  copy.commit();
}

}  // namespace knmesh
