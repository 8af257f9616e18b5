#pragma once

#include "gridstudy/files.h"
#include "gridstudy/problem.h"
#include "gridstudy/study.h"
#include "io/output_lock.h"

namespace knmesh {

/// Keeps a grid study on disk, so that it can resume after a kill. All ranks use it together.
class StudyStorage {
 public:
  /// The arguments must outlive this object.
  StudyStorage(const Problem& problem, const StudySettings& settings, const Console& console);
  StudyStorage(const StudyStorage&) = delete;
  StudyStorage& operator=(const StudyStorage&) = delete;
  /// Removes the folder if it has no finished mesh or checkpoint to resume from.
  ~StudyStorage();

  /// Creates and locks the folder, and returns the record so far.
  StudyRecord open();
  void save(const StudyRecord& record);
  /// Writes the output, and removes the folder unless `StudySettings::keep` is set.
  void finish(const StudyRecord& record) const;

  [[nodiscard]] const StudyFiles& files() const { return files_; }
  /// The run file of mesh `index`. If the study was resumed from its output, that is the output.
  [[nodiscard]] std::filesystem::path run_of(int index) const;

 private:
  struct Earlier {
    std::optional<StudyRecord> record;
    std::filesystem::path path;
  };

  /// The folder's record of this problem or the output's, whichever has come further.
  [[nodiscard]] Earlier find_earlier() const;
  /// Makes room for a new set of files. Those in a folder that is kept are moved aside.
  void clear_folder() const;

  const Problem& problem_;
  const StudySettings& settings_;
  const Console& console_;
  StudyFiles files_;
  /// Only the first rank has it.
  std::optional<OutputLock> lock_;
  bool has_meshes_ = false;
};

}  // namespace knmesh
