#include "io/case/toml_text.h"

#include <algorithm>
#include <sstream>

#include "base/error.h"
#include "base/text.h"
#include "base/text_file.h"

namespace knmesh {
namespace {

/// The length of the string or comment at the start of the text, or 1 for any other token.
std::size_t token_length(std::string_view text) {
  if (text[0] == '#') return std::min(text.find('\n'), text.size());
  if (text[0] != '"' && text[0] != '\'') return 1;
  const std::string_view quote = text.substr(0, text.starts_with(std::string(3, text[0])) ? 3 : 1);
  for (std::size_t k = quote.size(); k < text.size(); ++k) {
    if (text[k] == '\\' && text[0] == '"') {
      ++k;
    } else if (text.substr(k).starts_with(quote)) {
      // A multi-line string may have further quotes just before its closing delimiter.
      return quote.size() == 1 ? k + 1 : std::min(text.find_first_not_of(text[0], k), text.size());
    }
  }
  return text.size();
}

/// A hint at the usual cause of a syntax error in this line, or an empty string.
std::string_view hint_for(std::string_view line) {
  line = line.substr(0, line.find('#'));
  const auto is_digit = [](char letter) { return letter >= '0' && letter <= '9'; };
  if (line.find("\xE2\x80\x9C") != std::string_view::npos ||
      line.find("\xE2\x80\x98") != std::string_view::npos)
    return "; write quotes as a plain \"";
  if (line.find('\\') != std::string_view::npos)
    return "; write paths with / instead of backslashes";
  for (std::size_t k = 1; k + 1 < line.size(); ++k) {
    if (line[k] == ';' || (line[k] == ',' && is_digit(line[k - 1]) && is_digit(line[k + 1])))
      return "; write decimals with a point, and lists with commas";
  }
  if (!trimmed(line).empty() && line.find_first_of("=[]{},") == std::string_view::npos)
    return "; a title or a comment needs a # before it";
  return "";
}

}  // namespace

void check_nesting(std::string_view text, const std::string& origin) {
  constexpr int kMostDepth = 32;
  int brackets = 0;
  int dots = 0;
  for (std::size_t k = 0; k < text.size(); k += token_length(text.substr(k))) {
    const char letter = text[k];
    if (letter == '[' || letter == '{') ++brackets;
    if (letter == ']' || letter == '}') --brackets;
    if (letter == '.') ++dots;
    if (letter == ',' || letter == '=' || letter == '\n') dots = 0;
    if (std::max(brackets, dots) > kMostDepth) {
      throw InputError("{}:{}: tables and lists may be nested {} deep at most", origin,
                       1 + std::ranges::count(text.substr(0, k), '\n'), kMostDepth);
    }
  }
}

void lower_keys(toml::node& node, const std::string& origin) {
  if (toml::array* list = node.as_array()) {
    for (toml::node& entry : *list) lower_keys(entry, origin);
  }
  toml::table* table = node.as_table();
  if (table == nullptr) return;
  std::vector<std::string> others;
  for (auto&& [key, value] : *table) {
    lower_keys(value, origin);
    if (lower_case(key) != key.str()) others.emplace_back(key.str());
  }
  for (const std::string& key : others) {
    toml::node& value = *table->get(key);
    if (table->contains(lower_case(key)))
      throw InputError("{}:{}: '{}' is given twice, in different letter case", origin,
                       value.source().begin.line, key);
    value.visit([&](auto& moved) { table->insert(lower_case(key), std::move(moved)); });
    table->erase(key);
  }
}

toml::table parse_toml(std::string_view text, const std::string& origin) {
  check_nesting(text, origin);
  try {
    toml::table table = toml::parse(text, std::string_view(origin));
    lower_keys(table, origin);
    return table;
  } catch (const toml::parse_error& error) {
    const std::size_t number = error.source().begin.line;
    const std::vector<std::string_view> lines = split(text, '\n');
    throw InputError("{}:{}: not valid TOML: {}{}", origin, number, error.description(),
                     number >= 1 && number <= lines.size() ? hint_for(lines[number - 1]) : "");
  }
}

std::string text_of(const toml::table& root) {
  std::ostringstream text;
  text << toml::toml_formatter(root, toml::format_flags::allow_unicode_strings) << '\n';
  return text.str();
}

std::string plain_toml(std::string_view text, const std::string& origin) {
  std::string result;
  for (Index line = 1; !text.empty();) {
    const bool is_string = text[0] == '"' || text[0] == '\'';
    const std::string_view piece = text.substr(
        0, is_string || text[0] == '#' ? token_length(text) : text.find_first_of("#\"'\n", 1));
    const Index first_line = line + (piece[0] == '\n' ? 1 : 0);
    if (piece[0] != '#') require_decoded(piece, fmt::format("{}:{}", origin, first_line));
    result += is_string ? std::string(piece) : with_plain_signs(piece);
    line += std::ranges::count(piece, '\n');
    text.remove_prefix(piece.size());
  }
  return result;
}

}  // namespace knmesh
