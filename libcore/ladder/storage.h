#pragma once

#include "ladder/ladder.h"
#include "ladder/stages.h"

namespace knmesh {

/// Keeps a ladder on disk, so that it can go on after a kill. All ranks use it together.
class LadderStorage {
 public:
  /// It refers to its arguments.
  LadderStorage(const Problem& problem, const LadderSettings& settings, const Console& console);
  LadderStorage(const LadderStorage&) = delete;
  LadderStorage& operator=(const LadderStorage&) = delete;
  /// A folder without a finished rung or a checkpoint holds nothing to go on from, and is removed.
  ~LadderStorage();

  /// Makes the folder, and gives the record to begin with. It refuses to resume another problem.
  LadderRecord open();
  void save(const LadderRecord& record);
  /// Writes the output, and removes the folder unless that is to be kept.
  void finish(const LadderRecord& record) const;

  [[nodiscard]] const RungFiles& files() const { return files_; }
  /// A rung's run. That of a ladder which goes on from its output is the output.
  [[nodiscard]] std::filesystem::path run_of(int rung) const;

 private:
  [[nodiscard]] std::optional<LadderRecord> find_earlier() const;

  const Problem& problem_;
  const LadderSettings& settings_;
  const Console& console_;
  RungFiles files_;
  bool is_open_ = false;
  bool has_rungs_ = false;
};

}  // namespace knmesh
