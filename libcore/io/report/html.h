#pragma once

#include <array>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

namespace knmesh::page {

/// Escapes text for use in an element or in a quoted attribute.
std::string escaped(std::string_view text);

/// The body of a page. All text is escaped, so none can become markup.
class Html {
 public:
  using Row = std::vector<std::string>;

  /// The links to the later sections follow the first one. `which` ends the heading, but not its
  /// link.
  void section(std::string_view id, std::string_view heading, std::string_view which = "");
  /// Puts what `fill` adds into a block of this style, such as "pair" for two columns.
  void group(std::string_view style, const std::function<void()>& fill);
  /// A list of names and their values.
  void facts(const std::vector<std::array<std::string, 2>>& pairs);
  void paragraph(std::string_view text, std::string_view style = "");
  void list(const std::vector<std::string>& items);
  /// The first row is the header.
  void table(const std::vector<Row>& rows);
  void code(std::string_view text);
  /// Code that is hidden until its summary is clicked.
  void folded_code(std::string_view summary, std::string_view text);
  void picture(std::string_view caption, std::string_view png);
  /// `svg` is inserted as markup, so any text in it must already be escaped.
  void drawing(std::string_view caption, std::string_view svg);

  /// The whole page. It loads nothing, and runs no script. `mark` is markup for its head.
  [[nodiscard]] std::string document(std::string_view title, std::string_view mark) const;

 private:
  std::string body_;
  std::string contents_;
  std::size_t contents_at_ = 0;
};

}  // namespace knmesh::page
