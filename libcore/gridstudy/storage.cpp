#include "gridstudy/storage.h"

#include "base/error.h"
#include "base/ranks.h"
#include "base/text_file.h"
#include "base/timings.h"
#include "gridstudy/record_file.h"
#include "io/atomic_file.h"
#include "io/free_name.h"

namespace knmesh {
namespace {

namespace fs = std::filesystem;

fs::path usual_folder(const fs::path& output) { return output.string() + ".rungs"; }

/// The record in a result or a folder of meshes. Throws an InputError unless it is this problem's.
StudyRecord read_record(const fs::path& path, const Problem& problem) {
  const bool is_folder = fs::is_directory(path);
  const std::string name = is_folder ? StudyFiles{path}.record() : path;
  const std::optional<std::string> text =
      is_folder ? read_text_file(name) : Reader(name).study_text();
  if (!text) throw InputError("cannot resume from {}: it was not written by knmesh-auto", name);
  StudyRecord record = parse_study_record(*text, name);
  if (record.fingerprint != problem.fingerprint) {
    throw InputError(
        "cannot resume from {}: it belongs to another case, geometry file, goal or kind of mesh; "
        "omit --resume to start from the beginning",
        name);
  }
  if (is_folder) return record;
  // Only the run of the answer is stored in a result.
  const int last = record.answer.mesh;
  record.meshes.resize(last + 1);
  std::erase_if(record.trials, [&](const Trial& trial) { return trial.mesh > last; });
  return record;
}

std::optional<StudyRecord> own_record(const fs::path& path, const Problem& problem) {
  try {
    return read_record(path, problem);
  } catch (const InputError&) {
    return {};
  }
}

fs::path folder_beside(const fs::path& output, const Problem& problem) {
  return own_or_free_name(usual_folder(output), [&](const fs::path& path) {
    return fs::is_directory(path) && (fs::is_empty(path) || own_record(path, problem));
  });
}

/// How far a study has come: the resolution of its last mesh that ran to its end.
double progress(const StudyRecord& record) {
  const auto last =
      std::ranges::find_if(record.meshes.rbegin(), record.meshes.rend(), &MeshRun::is_complete);
  return last == record.meshes.rend() ? 0 : last->plan.resolution();
}

}  // namespace

fs::path default_output(const Problem& problem, const fs::path& usual) {
  return own_or_free_name(
      usual,
      [&](const fs::path& path) {
        return own_record(is_taken(path) ? path : usual_folder(path), problem).has_value();
      },
      [](const fs::path& path) { return is_taken(path) || is_taken(usual_folder(path)); });
}

StudyStorage::StudyStorage(const Problem& problem, const StudySettings& settings,
                           const Console& console)
    : problem_(problem),
      settings_(settings),
      console_(console),
      files_{settings.keep.empty() ? folder_beside(settings.output, problem) : settings.keep} {}

StudyStorage::~StudyStorage() {
  if (!lock_ || !settings_.keep.empty() || has_meshes_) return;
  try {
    if (std::ranges::none_of(files_.existing(), [](const fs::path& path) {
          return path.extension() == ".checkpoint";
        }))
      files_.remove();
  } catch (const std::exception&) {
    // Leave the folder, so that the error that ended the command is the one reported.
    return;
  }
}

StudyStorage::Earlier StudyStorage::find_earlier() const {
  Earlier earlier{own_record(files_.folder, problem_), files_.folder};
  // A folder that is kept gets every mesh, unless the user asks to resume.
  if (settings_.resume || settings_.keep.empty()) {
    std::optional<StudyRecord> finished = own_record(settings_.output, problem_);
    if (finished && (!earlier.record || progress(*finished) > progress(*earlier.record)))
      earlier = {std::move(finished), settings_.output};
  }
  if (earlier.record || !settings_.resume) return earlier;
  // These throw the reason why the file is another problem's.
  const StudyFiles usual{settings_.keep.empty() ? usual_folder(settings_.output) : settings_.keep};
  if (fs::exists(usual.record())) read_record(usual.folder, problem_);
  if (fs::exists(settings_.output)) read_record(settings_.output, problem_);
  console_.note("there is no earlier run to resume, so the run starts from the first mesh");
  return earlier;
}

void StudyStorage::clear_folder() const {
  const std::vector<fs::path> paths = files_.existing();
  if (paths.empty()) return;
  if (settings_.keep.empty()) {
    for (const fs::path& path : paths) fs::remove(path);
    return;
  }
  const fs::path aside = free_name(files_.folder / "earlier");
  make_folder(aside);
  for (const fs::path& path : paths) fs::rename(path, aside / path.filename());
  console_.note(fmt::format("moved {} earlier file{} to {}", paths.size(),
                            paths.size() == 1 ? "" : "s", aside.string()));
}

StudyRecord StudyStorage::open() {
  ranks::barrier();
  if (ranks::is_first()) {
    std::error_code error;
    fs::create_directories(files_.folder, error);
    if (error)
      throw InputError("cannot create the folder {} for the meshes: {}", files_.folder.string(),
                       error.message());
    lock_.emplace(files_.record(), "the folder " + files_.folder.string());
  }
  has_meshes_ = fs::exists(files_.record());
  ranks::barrier();
  const Earlier earlier = find_earlier();
  const bool continues_folder = earlier.record && earlier.path == files_.folder;
  ranks::barrier();
  if (ranks::is_first() && !continues_folder) clear_folder();
  if (!continues_folder && settings_.keep.empty() &&
      files_.folder != usual_folder(settings_.output))
    console_.note(fmt::format("{} is not this study's, so it is kept, and the meshes go to {}",
                              usual_folder(settings_.output).string(), files_.folder.string()));

  StudyRecord record = earlier.record.value_or(StudyRecord());
  if (record.pending && record.pending->tunnel != problem_.tunnel) record.pending.reset();
  // A mesh that was cut short is run again. The next mesh needs the run before it, or a new pilot.
  if (!record.meshes.empty() && !record.meshes.back().is_complete()) {
    record.meshes.pop_back();
  }
  if (earlier.record)
    console_.note(fmt::format("resuming from {} after {} mesh{}", earlier.path.string(),
                              record.meshes.size(), record.meshes.size() == 1 ? "" : "es"));
  record.fingerprint = problem_.fingerprint;
  record.command = settings_.command;
  record.tolerance = problem_.tolerance;
  record.other_goals.clear();
  for (const Goal& goal : problem_.goals) {
    StudyGoal& own = &goal == problem_.goals.data() ? record : record.other_goals.emplace_back();
    own = {goal.name(),
           goal.owner,
           goal.title(),
           units_of(goal, problem_.setup, problem_.areas),
           goal.is_component(),
           goal.kind == GoalKind::kVelocity ? std::optional(problem_.setup.velocity) : std::nullopt,
           {}};
  }
  save(record);
  ranks::barrier();
  return record;
}

void StudyStorage::save(const StudyRecord& record) {
  has_meshes_ = !record.meshes.empty();
  if (ranks::is_first()) write_file(files_.record(), json_text(record));
}

void StudyStorage::finish(const StudyRecord& record) const {
  const timings::Scope scope(Phase::kOutput);
  ranks::barrier();
  if (ranks::is_first()) {
    AtomicFile::remove_leftovers(settings_.output);
    const std::optional<StudyRecord> older = own_record(settings_.output, problem_);
    if (older && progress(*older) > progress(record)) {
      const fs::path aside = free_name(settings_.output);
      fs::copy_file(settings_.output, aside);
      console_.note("the earlier result came from finer meshes, so it is kept as " +
                    aside.string());
    }
    write_with_record(run_of(record.answer.mesh), kStudyPath, json_text(record), settings_.output);
    if (settings_.keep.empty()) files_.remove();
  }
  ranks::barrier();
}

fs::path StudyStorage::run_of(int index) const {
  return fs::exists(files_.run(index)) ? files_.run(index) : settings_.output;
}

}  // namespace knmesh
