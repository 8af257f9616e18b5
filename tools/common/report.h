#pragma once

#include <map>
#include <string>
#include <variant>
#include <vector>

#include "common/tool.h"
#include "io/reader.h"
#include "settings/choices.h"

namespace knmesh {

/// Notes each repaired surface, and each body that domain.fluid_at turns inside out.
void note_repairs(const Tool& tool, const Case& setup);

/// Notes each choice that has a reason to give.
void note_choices(const Tool& tool, const std::vector<Choice>& choices);

/// What a tool found, as text for people and as keys for `--json`.
class Report {
 public:
  /// One JSON object: an optional name, and values by key.
  struct Entry {
    std::string name;
    std::vector<std::pair<std::string, double>> numbers;
    std::vector<std::pair<std::string, Vec>> vectors = {};
    std::vector<std::pair<std::string, std::string>> texts = {};
    std::vector<std::pair<std::string, bool>> flags = {};
    /// Each of `objects` is stored under its name.
    std::vector<Entry> objects = {};
    std::map<std::string, std::vector<Entry>> lists = {};
  };
  using Value =
      std::variant<bool, Index, double, std::string, std::vector<Index>, std::vector<double>,
                   std::vector<std::string>, std::map<std::string, Index>,
                   std::map<std::string, double>, std::map<std::string, std::string>, Entry,
                   std::vector<Entry>, std::vector<Vec>>;

  void set(const std::string& key, Value value);
  void say(const std::string& line) { text_ += line + '\n'; }
  template <typename First, typename... Rest>
  void say(fmt::format_string<const First&, const Rest&...> format, const First& first,
           const Rest&... rest) {
    say(fmt::format(format, first, rest...));
  }

  /// Adds the cells per level, effective cells and saving. A `history` time-averages the last two.
  void add_mesh(const Case& setup, const Mesh& mesh,
                const std::optional<MeshHistory>& history = {});
  /// Adds the refinement rule, the mesh, and the memory that a run on it needs.
  void add_map(const Case& setup, const Mesh& mesh, const LevelRule& rule);
  void add_reasons(const std::vector<Reason>& reasons);
  void add_run(const Case& setup, const Mesh& mesh, const RunSummary& summary,
               const Records& records, const std::optional<MeshHistory>& history);
  /// All ranks. The time of each phase so far, averaged over the ranks.
  void add_timings();

  /// Forgets the text so far, and keeps the keys.
  void clear_text() { text_.clear(); }

  /// Standard output gets the JSON object if that was asked for, or else the path of the file that
  /// was written, or else the text. If the text does not go there, it goes to standard error.
  void print(const Tool& tool, const std::filesystem::path& written = {}) const;

 private:
  std::vector<std::pair<std::string, Value>> keys_;
  std::string text_;
};

/// Adds the bodies, inlets, outlets and probes. A `steady` flow reports its last values.
void report_records(const Case& setup, const Records& records, bool steady, Report& report);

}  // namespace knmesh
