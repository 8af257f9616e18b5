#include "base/text.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include <charconv>
#include <cmath>
#include <filesystem>

#include <numeric>

#include "base/error.h"

namespace knmesh {
namespace {

std::size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : a) {
    std::size_t diagonal = row[0]++;
    for (std::size_t j = 1; j < row.size(); ++j) {
      const std::size_t swapped = diagonal + (letter == b[j - 1] ? 0 : 1);
      diagonal = row[j];
      row[j] = std::min({swapped, row[j] + 1, row[j - 1] + 1});
    }
  }
  return row.back();
}

}  // namespace

std::string lower_case(std::string_view text) {
  std::string result(text);
  for (char& letter : result) {
    if (letter >= 'A' && letter <= 'Z') letter = static_cast<char>(letter - 'A' + 'a');
  }
  return result;
}

std::string_view trimmed(std::string_view text) {
  constexpr std::string_view kBlank = " \t\r\n";
  const std::size_t first = text.find_first_not_of(kBlank);
  if (first == std::string_view::npos) return {};
  return text.substr(first, text.find_last_not_of(kBlank) - first + 1);
}

std::vector<std::string_view> split(std::string_view text, char separator) {
  std::vector<std::string_view> parts;
  for (std::size_t end = text.find(separator); end != std::string_view::npos;
       end = text.find(separator)) {
    parts.push_back(text.substr(0, end));
    text.remove_prefix(end + 1);
  }
  parts.push_back(text);
  return parts;
}

std::string replaced(std::string_view text, std::string_view from, std::string_view to) {
  std::string result;
  for (std::size_t at = text.find(from); at != std::string_view::npos; at = text.find(from)) {
    result.append(text.substr(0, at)).append(to);
    text.remove_prefix(at + from.size());
  }
  return result.append(text);
}

std::optional<double> parse_number(std::string_view text) {
  if (text.starts_with('+') && !text.starts_with("+-")) text.remove_prefix(1);
  double value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc() || end != text.data() + text.size() || !std::isfinite(value)) return {};
  return value;
}

std::optional<double> parse_exported_number(std::string text) {
  for (char& letter : text) {
    if (letter == ',') letter = '.';
    if (letter == 'd' || letter == 'D') letter = 'e';
  }
  return parse_number(text);
}

double rounded(double value, int digits) {
  return parse_number(fmt::format("{:.{}g}", value, digits)).value_or(value);
}

std::string_view truncated(std::string_view text, std::size_t bytes) {
  while (bytes > 0 && bytes < text.size() && (text[bytes] & 0xC0) == 0x80) --bytes;
  return text.substr(0, bytes);
}

std::string suggestion(std::string_view word, std::span<const std::string_view> known) {
  const std::string lower = lower_case(word);
  const auto distance = [&](std::string_view name) {
    return edit_distance(lower, lower_case(name));
  };
  const auto nearest = std::min_element(known.begin(), known.end(),
                                        [&](auto a, auto b) { return distance(a) < distance(b); });
  if (nearest != known.end() && 3 * distance(*nearest) <= word.size()) {
    return fmt::format("did you mean '{}'?", *nearest);
  }
  return fmt::format("expected one of {}", fmt::join(known, ", "));
}

int choose(std::string_view word, std::span<const std::string_view> names, std::string_view what) {
  for (std::size_t i = 0; i < names.size(); ++i) {
    if (lower_case(names[i]) == lower_case(word)) return static_cast<int>(i);
  }
  const std::string near = suggestion(word, names);
  throw InputError("{} cannot be '{}'; expected one of {}{}", what, word, fmt::join(names, ", "),
                   near.starts_with("did") ? "; " + near : "");
}

std::string shell_quoted(const std::string& word) {
  const auto is_plain = [](unsigned char letter) {
    return std::isalnum(letter) != 0 ||
           std::string_view("_-+=.,:/@%").find(static_cast<char>(letter)) != std::string::npos;
  };
  if (!word.empty() && std::all_of(word.begin(), word.end(), is_plain)) return word;
  std::string quoted = "'";
  for (const char letter : word)
    quoted += letter == '\'' ? std::string("'\\''") : std::string{letter};
  return quoted + "'";
}

std::string format_bytes(double bytes) {
  constexpr std::array<std::string_view, 6> kUnits{"B", "kB", "MB", "GB", "TB", "PB"};
  std::size_t unit = 0;
  for (; bytes >= 999.5 && unit + 1 < kUnits.size(); ++unit) bytes /= 1000;
  return fmt::format("{:.3g} {}", bytes, kUnits[unit]);
}

std::string format_duration(double seconds) {
  constexpr std::array<std::pair<double, std::string_view>, 3> kUnits{
      {{86400, "days"}, {3600, "hours"}, {60, "minutes"}}};
  for (const auto& [size, name] : kUnits) {
    if (seconds >= 2 * size) return fmt::format("{:.0f} {}", seconds / size, name);
  }
  return fmt::format("{:.{}f} s", seconds, seconds < 2 ? 1 : 0);
}

int digits_for(double coordinate, double length) {
  const double ratio = length > 0 ? std::abs(coordinate) / length : 0;
  return ratio > 2 ? 4 + static_cast<int>(std::min(std::ceil(std::log10(ratio)), 11.0)) : 4;
}

std::string format_point(const Vec& point, int dimension, double length) {
  std::vector<std::string> parts;
  for (const double part : std::span(point).first(dimension)) {
    const bool is_zero = std::abs(part) <= 1e-7 * length;
    parts.push_back(fmt::format("{:.{}g}", is_zero ? 0 : part, digits_for(part, length)));
  }
  return fmt::format("({})", fmt::join(parts, ", "));
}

std::string file_stem(const std::string& path) {
  std::filesystem::path name(replaced(path, "\\", "/"));
  if (lower_case(name.extension().string()) == ".gz") name = name.stem();
  return name.stem().string();
}

}  // namespace knmesh
