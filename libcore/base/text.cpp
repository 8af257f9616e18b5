#include "base/text.h"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <charconv>
#include <cmath>
#include <cstring>
#include <fstream>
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
      const std::size_t replaced = diagonal + (letter == b[j - 1] ? 0 : 1);
      diagonal = row[j];
      row[j] = std::min({replaced, row[j] + 1, row[j - 1] + 1});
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

std::optional<double> parse_number(std::string_view text) {
  if (text.starts_with('+') && !text.starts_with("+-")) text.remove_prefix(1);
  double value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc() || end != text.data() + text.size() || !std::isfinite(value)) return {};
  return value;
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
  throw InputError("{} cannot be '{}'; expected one of {}", what, word, fmt::join(names, ", "));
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

std::string format_point(const Vec& point, int dimension) {
  return fmt::format("({:.4g})", fmt::join(point.begin(), point.begin() + dimension, ", "));
}

void require_readable(const std::filesystem::path& path) {
  if (access(path.c_str(), R_OK) != 0) {
    throw InputError("cannot read {}: {}", path.string(), std::strerror(errno));
  }
  if (std::filesystem::is_directory(path)) {
    throw InputError("cannot read {}: it is a folder", path.string());
  }
}

std::string read_text_file(const std::filesystem::path& path) {
  constexpr std::size_t kMostBytes = 16'000'000;
  require_readable(path);
  std::ifstream file(path, std::ios::binary);
  std::string text;
  std::array<char, 4096> block{};
  while (text.size() <= kMostBytes && file.read(block.data(), block.size()).gcount() > 0) {
    text.append(block.data(), file.gcount());
  }
  if (file.bad()) throw InputError("cannot read {}: {}", path.string(), std::strerror(errno));
  if (text.starts_with("\x89HDF")) {
    throw InputError("{} is an HDF5 file, but a text file is needed here", path.string());
  }
  if (text.find('\0') != std::string::npos) {
    throw InputError("{} is not UTF-8 text; save it as UTF-8", path.string());
  }
  if (text.size() > kMostBytes) {
    throw InputError("{} is larger than {}", path.string(), format_bytes(kMostBytes));
  }
  if (text.starts_with("\xEF\xBB\xBF")) text.erase(0, 3);
  return text;
}

}  // namespace knmesh
