#pragma once

#include <fmt/format.h>
#include <toml++/toml.h>

#include <initializer_list>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "io/case/case_file.h"

namespace knmesh {

using Keys = std::span<const std::string_view>;

/// Typed, checked access to one table of a case file. A table that is absent reads as empty, and a
/// number with a unit is converted to SI.
/// Every fault is an InputError that gives the file, the line and the full key.
class Section {
 public:
  /// The units of some keys depend on the `dimension` of the domain.
  Section(const toml::table* table, std::string path, std::string origin, int dimension = 3);

  /// Refuses any key that is not in `known`.
  void allow(Keys known) const;
  void allow(std::initializer_list<std::string_view> known) const {
    allow(Keys(known.begin(), known.size()));
  }

  [[nodiscard]] bool has(std::string_view key) const { return find(key) != nullptr; }
  /// Whether the key is from a file, and not from the command line.
  [[nodiscard]] bool is_from_file(std::string_view key) const;
  [[nodiscard]] bool has_text(std::string_view key) const;
  void require(std::string_view key) const;
  /// Refuses more than one of `keys`.
  void at_most_one(std::initializer_list<std::string_view> keys) const;

  [[nodiscard]] Section section(std::string_view key) const;
  /// The tables of `[[key]]`.
  [[nodiscard]] std::vector<Section> sections(std::string_view key) const;
  /// The length of a list, and 0 for anything else.
  [[nodiscard]] int entries(std::string_view key) const;
  [[nodiscard]] std::optional<double> number(std::string_view key) const;
  [[nodiscard]] std::optional<Vec> vector(std::string_view key, int count) const;
  [[nodiscard]] std::optional<std::string> text(std::string_view key) const;
  /// Reads one string or a list of strings. The result is empty if the key is absent.
  [[nodiscard]] std::vector<std::string> texts(std::string_view key) const;
  [[nodiscard]] std::optional<bool> flag(std::string_view key) const;
  [[nodiscard]] std::optional<double> positive(std::string_view key) const;
  [[nodiscard]] std::optional<double> non_negative(std::string_view key) const;
  [[nodiscard]] std::optional<int> whole(std::string_view key, int least, int most) const;
  [[nodiscard]] std::vector<double> numbers(std::string_view key) const;
  [[nodiscard]] std::vector<double> positives(std::string_view key) const;
  [[nodiscard]] std::optional<Formula> formula(std::string_view key,
                                               const Variables& variables) const;
  /// The components are zero if the key is absent.
  [[nodiscard]] VectorFormula formulas(std::string_view key, int count,
                                       const Variables& variables) const;

  /// Reads the key `pressure` or `density`.
  [[nodiscard]] PressureFormula pressure(const Variables& variables) const;

  /// The enumerator that `key` names, or `fallback`.
  template <typename Enum>
  [[nodiscard]] Enum choice(std::string_view key, Keys names, Enum fallback) const {
    return has(key) ? static_cast<Enum>(index_of(key, names)) : fallback;
  }

  /// "file:line: section.key", which begins a message.
  [[nodiscard]] std::string subject(std::string_view key) const;
  /// Throws "file:line: section.key <problem>".
  [[noreturn]] void reject(std::string_view key, std::string_view problem) const;
  /// Throws "file:line: section <problem>".
  [[noreturn]] void reject(std::string_view problem) const;

 private:
  [[nodiscard]] const toml::node* find(std::string_view key) const;
  [[nodiscard]] std::string full_key(std::string_view key) const;
  [[nodiscard]] std::string location(std::string_view key) const;
  [[nodiscard]] std::string location(const toml::node* node) const;
  [[nodiscard]] const toml::array& components(std::string_view key, int count) const;
  [[nodiscard]] int index_of(std::string_view key, Keys names) const;
  [[nodiscard]] double number(const toml::node& node, std::string_view key) const;
  [[nodiscard]] Formula formula(const toml::node& node, std::string_view key,
                                const Variables& variables) const;

  const toml::table* table_;
  std::string path_;
  std::string origin_;
  int dimension_;
};

}  // namespace knmesh
