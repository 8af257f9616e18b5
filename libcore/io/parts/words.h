#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "base/vec.h"

namespace knmesh {

/// Walks through a text word by word, with any line ends, and knows the line for errors.
class Words {
 public:
  /// `name` begins errors.
  Words(std::string_view text, std::string name);

  /// The next word, or nothing at the end of the text.
  std::string_view next();
  /// The next word, or nothing at the end of the line. A backslash there continues it.
  std::string_view next_on_line();
  /// Without blanks around it.
  std::string_view rest_of_line();
  /// What has not been read.
  [[nodiscard]] std::string_view rest() const { return text_.substr(at_); }
  /// Goes back to the start of a part of the text.
  void return_to(std::string_view part) { at_ = part.data() - text_.data(); }

  /// A word as a number, with a decimal point or comma, and Fortran's exponent too.
  [[nodiscard]] double number(std::string_view word, std::string_view what) const;

  /// Throws an InputError that gives the line, what was expected there and the word.
  [[noreturn]] void reject(std::string_view word, std::string_view expected) const;
  /// The same with any problem.
  [[noreturn]] void reject(const std::string& problem) const;

 private:
  std::string_view word();

  std::string_view text_;
  std::string name_;
  std::size_t at_ = 0;
};

/// Whether a word is a keyword, which is given in lower case, in any letter case.
bool is_word(std::string_view word, std::string_view keyword);

}  // namespace knmesh
