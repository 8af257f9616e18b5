#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "base/vec.h"

namespace knmesh {

std::string lower_case(std::string_view text);
std::string_view trimmed(std::string_view text);
std::vector<std::string_view> split(std::string_view text, char separator);
std::string replaced(std::string_view text, std::string_view from, std::string_view to);

/// The finite number that the whole of `text` spells, in any locale.
std::optional<double> parse_number(std::string_view text);

/// The same, but it also accepts a decimal comma and Fortran's exponent, as in "1,5D3".
std::optional<double> parse_exported_number(std::string text);

/// The number with so many significant digits, which keeps a command or a case readable.
double rounded(double value, int digits);

/// At most so many bytes of a UTF-8 text, cut between two characters.
std::string_view truncated(std::string_view text, std::size_t bytes);

/// "did you mean 'x'?" if one of `known` is close to `word`, and otherwise the list of them.
std::string suggestion(std::string_view word, std::span<const std::string_view> known);

/// The position of `word` in `names`, in any letter case. Throws an InputError that begins with
/// `what` if it is not there.
int choose(std::string_view word, std::span<const std::string_view> names, std::string_view what);

/// Quotes a word for a shell command.
std::string shell_quoted(const std::string& word);

std::string format_bytes(double bytes);
/// Roughly, such as "3 minutes".
std::string format_duration(double seconds);
/// Uses four digits, or more if the point is far from the origin compared with `length`.
std::string format_point(const Vec& point, int dimension, double length = 0);
/// The number of digits that `format_point` uses for this coordinate.
int digits_for(double coordinate, double length);

/// A file's name without its folder, its extension and a further ".gz".
std::string file_stem(const std::string& path);

}  // namespace knmesh
