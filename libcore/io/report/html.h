#pragma once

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

  void section(std::string_view id, std::string_view heading);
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
};

}  // namespace knmesh::page
